package io.s4sigma.demo;

import picocli.CommandLine.Command;

/** The {@code s4 demo} command. Not an API. */
@Command(name = "demo", header = "Watch records go encrypted through a real broker.")
public final class DemoCommand {}
