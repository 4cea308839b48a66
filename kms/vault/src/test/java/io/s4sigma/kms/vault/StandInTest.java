package io.s4sigma.kms.vault;

class StandInTest extends VaultCases {
  @Override
  TestVault start() throws Exception {
    return VaultStandIn.start();
  }
}
