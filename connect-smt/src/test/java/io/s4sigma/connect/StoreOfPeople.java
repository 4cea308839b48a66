package io.s4sigma.connect;

import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.erasure.StoreAdmin;
import java.nio.file.Path;
import java.time.Duration;

/** A SQLite store of personal keys, and lines for a {@link Connector} that uses it. */
final class StoreOfPeople {
  private static final Duration RECHECK = Duration.ofMillis(100);

  final String url;
  private final Path keyring;

  StoreOfPeople(Path file, Path keyring) {
    this.url = "jdbc:sqlite:" + file;
    this.keyring = keyring;
    StoreAdmin.init(StoreSettings.of(url), RECHECK);
  }

  /** The transform {@code ours}, for whole values. */
  String source(String person) {
    return transform("S4Encrypt") + "\ntransforms.ours.s4.person=" + person;
  }

  String sink() {
    return transform("S4Decrypt");
  }

  String sinkWithoutStore() {
    return sink().replaceFirst(".*s4.person.store=.*", "");
  }

  private String transform(String type) {
    return """
        key.converter=JSON
        value.converter=JSON
        transforms=ours
        transforms.ours.type=io.s4sigma.connect.%s
        transforms.ours.s4.keyring.path=%s
        transforms.ours.s4.converter=JSON
        transforms.ours.s4.person.store=%s"""
        .replace("JSON", HidingRecipes.JSON)
        .formatted(type, keyring, url);
  }

  /** Turns either of those into one for fields. */
  static String fields(String paths) {
    return """
        transforms.ours.s4.converter=
        transforms.ours.s4.fields.in.record.key=allow
        transforms.ours.s4.fields=%s"""
        .formatted(paths);
  }

  boolean knows(Object name) {
    try (StoreAdmin admin = StoreAdmin.open(StoreSettings.of(url))) {
      return admin.find(PersonName.of(name)).isPresent();
    }
  }

  /** Returns once every client has had to learn of it. */
  void erase(Object name) throws InterruptedException {
    try (StoreAdmin admin = StoreAdmin.open(StoreSettings.of(url))) {
      admin.erase(admin.find(PersonName.of(name)).orElseThrow());
    }
    Thread.sleep(RECHECK.toMillis() + 10);
  }
}
