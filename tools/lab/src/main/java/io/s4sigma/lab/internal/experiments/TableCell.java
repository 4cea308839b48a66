package io.s4sigma.lab.internal.experiments;

import io.s4sigma.lab.internal.attacks.Attack;
import io.s4sigma.lab.internal.game.Advantage;
import io.s4sigma.lab.internal.game.Adversary;
import io.s4sigma.lab.internal.game.Game;
import io.s4sigma.lab.internal.game.IvRelease;
import io.s4sigma.lab.internal.game.Model;
import io.s4sigma.lab.internal.systems.Cryptosystem;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** The result of the best attack on one system in one model. */
public record TableCell(TableSystem subject, Model model, Attack attack, Advantage advantage) {
  /** One way to mount one attack in one model. */
  private record Entry(Model model, Attack attack, Adversary adversary) {}

  /**
   * Plays every applicable attack in each of these models. Each trial has a fresh key, which all
   * attacks share, since drawing a key can cost more than a game.
   */
  public static List<TableCell> measure(
      TableSystem subject, List<Model> models, IvRelease release, int trials, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Map<Entry, Advantage> scores = new LinkedHashMap<>();
    for (int trial = 0; trial < trials; trial++) {
      Cryptosystem system = subject.generate(random);
      for (Model model : models) {
        Game game = new Game(system, model, release);
        for (Attack attack : Attack.values()) {
          for (Adversary adversary : attack.adversaries(model, system.description())) {
            scores.merge(
                new Entry(model, attack, adversary),
                Advantage.ofTrial(game, adversary, random),
                Advantage::plus);
          }
        }
      }
    }
    return models.stream().map(model -> best(subject, model, scores)).toList();
  }

  private static TableCell best(TableSystem subject, Model model, Map<Entry, Advantage> scores) {
    return scores.entrySet().stream()
        .filter(score -> score.getKey().model() == model)
        .map(score -> new TableCell(subject, model, score.getKey().attack(), score.getValue()))
        .max(Comparator.comparingDouble(cell -> cell.advantage().value()))
        .orElseThrow();
  }

  public Verdict verdict() {
    return advantage.significant() ? Verdict.BROKEN : Verdict.HOLDS;
  }

  public boolean disagreesWithPaper() {
    return subject.claim(model).filter(claim -> claim.verdict() != verdict()).isPresent();
  }

  /** Whether this result is one that we cannot explain. */
  public boolean surprising() {
    return subject.expected(model).filter(expected -> expected != verdict()).isPresent();
  }
}
