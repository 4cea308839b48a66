package io.s4sigma.streams.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TopicRuleTest {
  @ParameterizedTest
  @CsvSource({
    "orders, orders.s4, orders, orders.s4",
    "plain.*, secure.*, plain.eu.orders, secure.eu.orders",
    "*-raw-*, *-s4-*, eu-raw-orders, eu-s4-orders",
    "orders*, s4.orders*, orders, s4.orders"
  })
  void starsCarryOverToTheOutput(String from, String to, String input, String output) {
    assertThat(new TopicRule(from, to).output(input)).isEqualTo(output);
  }

  @Test
  void aDotIsOnlyADot() {
    assertThat(new TopicRule("plain.*", "secure.*").reads("plain-orders")).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "plain.*, secure, '--from has 1 *, but --to has 0'",
    "orders-(.+), x, neither a topic nor a pattern",
    "'', x, neither a topic nor a pattern",
    "a, .., neither a topic nor a pattern",
    "*a*a*a*, *b*b*b*, more than 3"
  })
  void aRuleThatCannotWorkIsRefused(String from, String to, String message) {
    assertThatThrownBy(() -> new TopicRule(from, to)).hasMessageContaining(message);
  }

  @Test
  void anOutputNameThatGrowsTooLongIsRefused() {
    TopicRule rule = new TopicRule("a*", "longer*");
    assertThatThrownBy(() -> rule.output("a".repeat(249))).hasMessageContaining("not a topic");
  }

  /** A change would make an upgraded application copy everything a second time. */
  @Test
  void theDefaultApplicationIdNeverChanges() {
    Job job =
        new Job(
            Operation.ENCRYPT,
            new TopicRule("orders", "orders.s4"),
            null,
            false,
            false,
            Set.of(),
            Set.of(),
            false);
    assertThat(job.defaultApplicationId()).isEqualTo("s4-encrypt-orders-3409acd3");
  }

  @Test
  void norDoesItForOtherCommandsPatternsOrLongNames() {
    assertThat(defaultId(Operation.REKEY, "orders", "orders-53"))
        .isEqualTo("s4-rekey-orders-0e086faa");
    assertThat(defaultId(Operation.DECRYPT, "secure.*", "plain.*"))
        .isEqualTo("s4-decrypt-secure._-89d37104");
    assertThat(defaultId(Operation.ENCRYPT, "a".repeat(101), "b"))
        .isEqualTo("s4-encrypt-" + "a".repeat(100) + "-4a67dfc0");
  }

  private static String defaultId(Operation operation, String from, String to) {
    return new Job(
            operation, new TopicRule(from, to), null, false, false, Set.of(), Set.of(), false)
        .defaultApplicationId();
  }
}
