package io.s4sigma.core.kms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.keyring.LockedKeyring;
import io.s4sigma.core.keyring.LockedParser;
import io.s4sigma.kafka.S4Kms;
import io.s4sigma.kafka.testkms.MemoryKms;
import io.s4sigma.kafka.testkms.MemoryKms.State;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class KmsKeysTest {
  private final MemoryKms.Key main = MemoryKms.newKey();
  private final MemoryKms.Key backup = MemoryKms.newKey();
  private final LockedKeyring locked =
      LockedParser.parse(MemoryKms.lock("s4-keyring 1;end", main, backup));

  private KmsKeys keys(MemoryKms.Key... named) {
    List<String> uris = List.of(named).stream().map(key -> key.uri).toList();
    return new KmsKeys(new KmsSettings(uris, Map.of()), Duration.ofSeconds(1));
  }

  @Test
  void aKeyThatHangsIsGivenUpForTheNext() {
    main.state = State.HANGING;
    List<KmsFailure> failed = new ArrayList<>();

    try (KmsKeys keys = keys(main, backup)) {
      assertThat(keys.open(locked, failed::add).keyring().entries()).isEmpty();
    }

    assertThat(failed).singleElement().matches(failure -> !failure.isRefusal());
    assertThat(failed.get(0)).hasMessageContainingAll(main.uri, "no answer");
  }

  @Test
  void ofOtherAwsKeysOnlyTheReplicasOfAMultiRegionKeyAreUsable() {
    String multi = "aws-kms://arn:aws:kms:eu-west-1:111122223333:key/mrk-12ab";
    String single = multi.replace("mrk-", "");
    String alias = multi.replace("key/", "alias/");
    String second = multi.replace("eu-west-1", "eu-north-1");
    String third = multi.replace("eu-west-1", "us-east-2");
    LockedKeyring file =
        LockedParser.parse(MemoryKms.lock("s4-keyring 1;end", single, alias, multi, second));
    List<String> named =
        List.of(
            third,
            third.replace("mrk-", ""),
            third.replace("key/", "alias/"),
            third.replace("12ab", "12ac"),
            third.replace("1111", "9999"),
            third.replace("arn:aws", "arn:aws-cn"));

    assertThat(KmsKeys.usable(file, named)).containsExactly(third);
    assertThat(file.wrappedBy(third)).isEqualTo(file.wrappedBy(multi));
    assertThat(file.wrappedBy(second)).isNotEqualTo(file.wrappedBy(multi));
  }

  @Test
  void aLibraryOfAnotherVersionIsNamedAsTheCause() {
    S4Kms linkedWrongly =
        (S4Kms)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {S4Kms.class},
                (proxy, method, arguments) -> {
                  if (method.getName().equals("unwrap")) {
                    throw new NoSuchMethodError("'int com.example.Parser.depth()'");
                  }
                  return null;
                });

    try (KmsKey key = new KmsKey("x:k", () -> linkedWrongly, Map.of(), Duration.ofSeconds(30))) {
      assertThatThrownBy(() -> key.unwrap(new byte[1], new byte[1]))
          .hasMessageContainingAll("another version of a library", "com.example.Parser");
    }
  }

  @Test
  void aKeyThatWasNotNamedCannotBeUsed() {
    try (KmsKeys keys = keys(main)) {
      assertThatThrownBy(() -> keys.lock(keys.open(locked, failed -> {}), List.of(backup.uri)))
          .hasMessageContaining("not named");
    }
    assertThat(backup.settingsSeen).isEmpty();
  }
}
