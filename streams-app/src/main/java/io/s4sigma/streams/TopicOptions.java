package io.s4sigma.streams;

import io.s4sigma.cli.client.ClientOptions;
import io.s4sigma.cli.client.PersonOption;
import io.s4sigma.streams.job.Connection;
import io.s4sigma.streams.job.TopicRule;
import java.util.HashMap;
import java.util.Map;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that name an input and its copy, and say how to reach them. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class TopicOptions {
  @Option(
      names = "--from",
      required = true,
      paramLabel = "TOPIC",
      description = "The input topic, or a pattern in which * stands for any characters.")
  private String from;

  @Option(
      names = "--to",
      required = true,
      paramLabel = "TOPIC",
      description = "The output topic. Each * takes what the same * of --from stood for.")
  private String to;

  @Mixin private ClientOptions client;

  TopicRule rule() {
    return new TopicRule(from, to);
  }

  Connection connection(PersonOption person) {
    Map<String, Object> settings = new HashMap<>(client.given());
    person.configure(settings);
    return new Connection(settings);
  }
}
