package io.s4sigma.cipher;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.cipher.recordkeys.RecordKeyCipher;
import java.security.Provider;
import java.security.Security;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ProvidersTest {
  @Test
  void aProviderThatIsPutFirstIsNotAskedForAesOrSha256() {
    List<String> asked = new ArrayList<>();
    @SuppressWarnings("serial")
    Provider first =
        new Provider("First", "1", "Notes what it is asked for") {
          @Override
          public synchronized Service getService(String type, String algorithm) {
            asked.add(type + " " + algorithm);
            return null;
          }
        };
    byte[] secret = Records.bytes(9, 32);
    byte[] value = Records.order(1);

    Security.insertProviderAt(first, 1);
    try {
      S4Dictionary dictionary = S4Dictionary.of(Records.DICTIONARY);
      for (S4Key key :
          List.of(S4Key.of(secret), S4Key.format2(secret, dictionary), S4Key.format3(secret))) {
        assertThat(new RecordReader(key).open(SessionWriter.unordered(key).seal(value)))
            .isEqualTo(value);
      }
      S4Key key = S4Key.format3(secret);
      PersonalKey person = new PersonalKey(secret);
      Context header = Context.NONE.bindHeader("h");
      byte[] record = SessionWriter.unordered(key).sealFor(person, value, false, header);
      assertThat(new RecordReader(key).withPeople(id -> person).open(record, header))
          .isEqualTo(value);
      RecordKeyCipher recordKeys = new RecordKeyCipher(secret);
      assertThat(recordKeys.open(recordKeys.hide(value))).isEqualTo(value);
    } finally {
      Security.removeProvider(first.getName());
    }

    assertThat(asked).noneMatch(service -> service.matches(".*(AES|SHA-?256).*"));
  }
}
