package io.s4sigma.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.TestKafka;
import org.junit.jupiter.api.Test;

class PlainTopicsIT extends ToolCase {
  @Test
  void theToolWritesAndReadsAPlainTopicButAnAuditStillFindsThePlaintext() throws Exception {
    s4.pipe(0, "sealed-line\n", "produce --partition 0");
    s4.configure("s4.plain.topics=cli-*");

    assertThat(s4.pipe(0, "plain-line\n", "produce --partition 0").err())
        .contains("sending plaintext");
    assertThat(TestKafka.diskContains(s4.topic, "plain-line")).isTrue();
    assertThat(TestKafka.diskContains(s4.topic, "sealed-line")).isFalse();
    assertThat(s4.run(0, ALL).out()).isEqualTo("sealed-line\nplain-line\n");
    assertThat(s4.run(1, "audit").out()).containsPattern("-0 +1 +0 +1 ");

    s4.configure("s4.plain.topics=clicks");
    assertThat(s4.run(1, ALL).err()).contains("not-encrypted", "s4.plain.topics");
  }

  @Test
  void aValueFromAnotherTopicNeedsAnAlias() throws Exception {
    write(serializer().serialize("payroll", "salary"));

    assertThat(s4.run(1, ALL).err()).contains("not-authentic", "s4.topic.aliases");
    s4.configure("s4.topic.aliases=" + s4.topic + "=payroll");
    assertThat(s4.run(0, ALL).out()).isEqualTo("salary\n");
  }
}
