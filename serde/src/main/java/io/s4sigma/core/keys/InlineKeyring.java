package io.s4sigma.core.keys;

import org.apache.kafka.common.config.types.Password;

/** The text of s4.keyring, where it is locked and so has to go through the KMS. */
record InlineKeyring(Password text) implements KeyringLoader {
  @Override
  public String name() {
    return "keyring in s4.keyring";
  }

  @Override
  public boolean remote() {
    return false;
  }

  @Override
  public String load() {
    return text.value();
  }
}
