package io.s4sigma.spring.internal.listeners;

import io.s4sigma.core.records.Blame;
import io.s4sigma.core.support.RateLimit;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.spring.internal.serdes.ReplyRules;
import io.s4sigma.spring.internal.support.Fields;
import java.lang.reflect.AnnotatedElement;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.support.SendResult;
import org.springframework.messaging.Message;
import org.springframework.messaging.handler.HandlerMethod;
import org.springframework.messaging.handler.annotation.SendTo;

/**
 * Stands in for one adapter's reply template. Spring sends a reply in a future's callback, where an
 * exception is lost without a line in the log. This keeps ours for the thread's next step.
 */
final class Replies extends KafkaTemplate<Object, Object> {
  private static final Logger log = LoggerFactory.getLogger(Replies.class);

  private static final String FIELD = "replyTemplate";

  private final KafkaTemplate<Object, Object> template;
  private final ReplyRules rules;
  private final RateLimit lines = new RateLimit(1, Duration.ofSeconds(30));

  @SuppressWarnings("ThreadLocalUsage") // Another adapter must not take this one's failure.
  private final ThreadLocal<@Nullable RuntimeException> failure = new ThreadLocal<>();

  private Replies(KafkaTemplate<Object, Object> template, ReplyRules rules) {
    super(
        () -> {
          throw new IllegalStateException("s4sigma does not know this way to send a reply.");
        });
    this.template = template;
    this.rules = rules;
  }

  /** Null for an adapter that has no template. */
  @SuppressWarnings("unchecked")
  static @Nullable Replies install(Object adapter) {
    var template = (KafkaTemplate<Object, Object>) Fields.get(adapter, FIELD);
    if (template == null || template instanceof Replies) {
      return (Replies) template;
    }
    Replies replies = new Replies(template, new ReplyRules(hasBareSendTo(adapter)));
    Fields.set(adapter, FIELD, replies);
    return replies;
  }

  /** On the listener's method, or on any of a class's {@code @KafkaHandler}s. */
  private static boolean hasBareSendTo(Object adapter) {
    Object handlers = Objects.requireNonNull(Fields.get(adapter, "handlerMethod"));
    Object several = Fields.get(handlers, "delegatingHandler");
    List<?> methods =
        several == null
            ? List.of(Objects.requireNonNull(Fields.get(handlers, "invokerHandlerMethod")))
            : (List<?>) Objects.requireNonNull(Fields.get(several, "handlers"));
    return methods.stream()
        .map(HandlerMethod.class::cast)
        .flatMap(it -> Stream.<AnnotatedElement>of(it.getMethod(), it.getBeanType()))
        .map(it -> AnnotatedElementUtils.findMergedAnnotation(it, SendTo.class))
        .anyMatch(to -> to != null && String.join("", to.value()).isBlank());
  }

  /** Before the listener is given them. */
  void expectFor(Iterable<ConsumerRecord<?, ?>> requests) {
    requests.forEach(rules::add);
  }

  @Override
  public CompletableFuture<SendResult<Object, Object>> send(Message<?> message) {
    return watch(() -> template.send(message));
  }

  @Override
  public CompletableFuture<SendResult<Object, Object>> send(String topic, @Nullable Object data) {
    return watch(() -> template.send(topic, data));
  }

  private <T> CompletableFuture<T> watch(Supplier<CompletableFuture<T>> send) {
    RuntimeException earlier = failure.get();
    try {
      return rules.send(send);
    } catch (RuntimeException e) {
      S4SerializationException ours = Blame.find(e);
      if (ours == null) {
        throw e;
      }
      if (lines.allows()) {
        log.error("A listener's reply was not sent.", ours);
      }
      failure.set(earlier != null ? earlier : e);
      return CompletableFuture.failedFuture(e);
    }
  }

  @Nullable RuntimeException takeFailure() {
    RuntimeException taken = failure.get();
    if (taken != null) {
      failure.remove();
    }
    return taken;
  }
}
