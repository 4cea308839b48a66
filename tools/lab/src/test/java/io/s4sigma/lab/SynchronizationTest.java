package io.s4sigma.lab;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.lab.internal.algebra.Field;
import io.s4sigma.lab.internal.algebra.Nilpotent;
import io.s4sigma.lab.internal.algebra.PrimeField;
import io.s4sigma.lab.internal.experiments.SyncFault;
import io.s4sigma.lab.internal.experiments.TableSystem;
import io.s4sigma.lab.internal.modes.Cbc;
import io.s4sigma.lab.internal.modes.Cfb;
import io.s4sigma.lab.internal.selfsync.KafkaParameters;
import io.s4sigma.lab.internal.selfsync.S4Sigma;
import io.s4sigma.lab.internal.systems.Aes;
import io.s4sigma.lab.internal.systems.Matrices;
import io.s4sigma.lab.internal.systems.Shift;
import io.s4sigma.lab.internal.systems.Switching;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Lemmas 2, 4 and 6, and the bound for a receiver without the IV. */
class SynchronizationTest {
  private final RandomGenerator random = new SplittableRandom(1);

  @ParameterizedTest
  @ValueSource(
      strings = {"2", "3", "7", "257", "2305843009213693951", "2^2", "2^5", "2^8", "2^33", "2^128"})
  void s4RecoversWithinItsBoundsForRandomParameters(String size) {
    Field field = new FieldConverter().convert(size);
    for (int key = field.size().bitLength() > 32 ? 3 : 25; key > 0; key--) {
      int n = 1 + random.nextInt(field.size().bitLength() > 64 ? 3 : 5);
      int ts = 1 + random.nextInt(n);
      S4Sigma system = S4Sigma.generate(field, n, 1 + random.nextInt(5), ts, random);
      int indexOfM = Nilpotent.index(List.of(system.description().matrices().orElseThrow().M()));
      for (SyncFault fault : SyncFault.values()) {
        int bound = fault == SyncFault.START ? ts : ts + indexOfM + 1;
        assertThat(fault.bound(system.description())).isEqualTo(bound);
        assertThat(fault.stepsToRecover(system, random))
            .as("%s with n = %d", fault, n)
            .isLessThanOrEqualTo(bound);
      }
    }
  }

  @Test
  void bothBoundsOfS4AreReached() {
    S4Sigma system = S4Sigma.generate(PrimeField.of(65537), 4, 3, 3, random);
    assertThat(SyncFault.START.stepsToRecover(system, random)).isEqualTo(3);
    int most =
        IntStream.range(0, 20)
            .map(i -> SyncFault.JOIN.stepsToRecover(system, random))
            .max()
            .orElseThrow();
    assertThat(most).isEqualTo(3 + 4 + 1);
  }

  @ParameterizedTest
  @EnumSource(SyncFault.class)
  void everyFaultPutsAReceiverOutOfStep(SyncFault fault) {
    assertThat(fault.stepsToRecover(KafkaParameters.generate(random), random)).isBetween(2, 4);
  }

  @Test
  void aReceiverCannotJoinWhenTheClockSwitches() {
    Matrices drawn = Matrices.random(Aes.FIELD, 2, 2, 2, random);
    Matrices clocked = new Matrices(drawn.modes(), drawn.W(), drawn.M(), Switching.byClock(2));
    S4Sigma system = new S4Sigma(clocked, Aes.generate(random), true);
    assertThat(SyncFault.START.stepsToRecover(system, random)).isEqualTo(2);
    assertThat(SyncFault.DROP.stepsToRecover(system, random))
        .isGreaterThan(clocked.recoveryBound());
  }

  @ParameterizedTest
  @CsvSource({"64,2", "50,3", "32,4", "16,8"})
  void theModifiedModesSynchronizeInExactlyN0Steps(int bits, int n0) {
    Shift f = new Shift(bits);
    assertThat(f.n0()).isEqualTo(n0);
    Aes aes = Aes.generate(random);
    for (SyncFault fault : SyncFault.values()) {
      assertThat(fault.stepsToRecover(Cbc.modified(aes, f), random)).isEqualTo(n0);
      assertThat(fault.stepsToRecover(Cfb.modified(aes, f), random)).isEqualTo(n0);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"CBC", "DCBC", "CFB"})
  void theClassicModesSynchronizeInOneStep(TableSystem subject) {
    for (SyncFault fault : SyncFault.values()) {
      assertThat(fault.stepsToRecover(subject.generate(random), random)).isEqualTo(1);
    }
  }
}
