package io.s4sigma.core.keyring;

import static io.s4sigma.core.keyring.TopicPattern.matches;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class TopicPatternTest {
  private static List<String> words(String alphabet, int longest) {
    List<String> all = new ArrayList<>(List.of(""));
    for (int i = 0; all.get(i).length() < longest; i++) {
      for (int c = 0; c < alphabet.length(); c++) {
        all.add(all.get(i) + alphabet.charAt(c));
      }
    }
    return all.subList(1, all.size());
  }

  @Test
  void patternsOverlapExactlyWhenSomeTopicMatchesBoth() {
    List<String> topics = words("ab", 6);
    for (String p : words("ab*", 4)) {
      for (String q : words("ab*", 4)) {
        assertThat(TopicPattern.overlap(p, q))
            .as("%s and %s", p, q)
            .isEqualTo(topics.stream().anyMatch(t -> matches(p, t) && matches(q, t)));
      }
    }
  }
}
