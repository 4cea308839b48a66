package io.s4sigma.it.spring.starter;

import static io.s4sigma.it.spring.starter.Order.BAD;
import static io.s4sigma.it.spring.starter.Order.GOOD;
import static io.s4sigma.it.spring.starter.Order.LATER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.erasure.StoreAdmin;
import io.s4sigma.it.spring.starter.App.Inbox;
import io.s4sigma.it.spring.starter.App.Orders;
import io.s4sigma.kafka.S4Deserializer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.sql.DataSource;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.MapPropertySource;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.support.Acknowledgment;
import org.springframework.kafka.support.converter.RecordMessageConverter;
import org.springframework.kafka.support.serializer.ErrorHandlingDeserializer;
import org.springframework.validation.Errors;
import org.springframework.validation.Validator;

/** What a container does at an erased record, and while the store cannot tell. */
class ErasureIT extends WithPeople {
  @Test
  void twoPropertiesMakeATemplatesRecordsErasable() throws Exception {
    app.set("s4.person", "key").start(Later.class);
    app.template().send(app.topic, 0, BOB, GOOD).get();
    app.template().send(app.topic, 0, ALICE, BAD).get();
    app.template().send(app.topic, 0, BOB, LATER).get();
    app.template().send(app.topic, 0, ALICE, BAD).get();
    erase(ALICE);
    startListeners();

    awaitCommitted(4);
    assertThat(app.received(2)).containsExactly(GOOD, LATER);
    assertPassedOver(2);
    assertThat(app.values(app.topic, 4)).allMatch(it -> Header.parse(it).has(Layout.ORDERED));
    assertThat(app.context.getBeanNamesForType(DataSource.class)).isEmpty();
    assertThatThrownBy(() -> app.template().send(app.topic, GOOD))
        .hasMessageContaining("no-person");
  }

  /** Its own list of interceptors replaces the factory's. */
  static final class Later {
    @Autowired Inbox inbox;

    @KafkaListener(
        topics = "${orders}",
        groupId = "${orders}",
        autoStartup = "false",
        properties = "interceptor.classes=")
    void receive(Order order) {
      inbox.values.add(order.charged());
    }
  }

  static final class Batches {
    @Autowired Inbox inbox;

    @KafkaListener(topics = "${orders}", groupId = "${orders}", batch = "true")
    void receive(List<ConsumerRecord<String, Order>> records) {
      records.forEach(record -> inbox.values.add(record.value()));
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void batchesAreCommittedPastWholePollsOfThem(boolean inTransactions) throws Exception {
    Sent gone = alice(BAD);
    write(gone, gone, gone, bob(GOOD), gone, gone, bob(LATER), gone, gone, gone);
    erase(ALICE);
    if (inTransactions) {
      app.set("spring.kafka.producer.transaction-id-prefix", app.topic + "-");
    }
    app.set("spring.kafka.consumer.max-poll-records", 2).start(Batches.class);

    awaitCommitted(10);
    assertThat(app.received(2)).containsExactly(GOOD, LATER);
    assertPassedOver(8);
  }

  @Tag("slow")
  @Test
  void anErasedFieldIsNullForItsListener() throws Exception {
    app.set("s4.fields", "card").set("s4.person", "field:cents").start(Later.class);
    app.send(GOOD, LATER);
    erase(String.valueOf(GOOD.cents()));
    startListeners();

    assertThat(app.received(2)).extracting("card").containsExactly(null, Order.CARD);
    assertThat(count("s4.fields.erased")).isOne();
    assertPassedOver(0);
  }

  static final class Converts {
    @Bean
    RecordMessageConverter converter() {
      return Boot.jsonConverter();
    }
  }

  static final class LaterInBatches {
    @Autowired Inbox inbox;

    @KafkaListener(topics = "${orders}", groupId = "${orders}", autoStartup = "false")
    void receive(List<Order> orders) {
      inbox.values.addAll(orders);
    }
  }

  /** Jackson 2 makes 0 of a null for an int, and Jackson 3 fails. */
  @Tag("slow")
  @ParameterizedTest
  @CsvSource({
    "cents, deserializer, single",
    "cents, converter, single",
    "cents, converter, batch",
    "card, converter, single",
    "card, converter, batch"
  })
  void anErasedFieldTakesItsRecordAlongOnlyIfTheListenersClassHasNoNullForIt(
      String field, String parser, String listener) throws Exception {
    List<Class<?>> beans = new ArrayList<>();
    beans.add(listener.equals("batch") ? LaterInBatches.class : Later.class);
    if (parser.equals("converter")) {
      beans.add(Converts.class);
      app.set("spring.kafka.consumer.value-deserializer", StringDeserializer.class.getName());
    }
    app.set("s4.fields", field).set("s4.person", "field:cents");
    app.set("spring.kafka.listener.type", listener).start(beans.toArray(Class<?>[]::new));
    app.send(GOOD, LATER, GOOD);
    erase(String.valueOf(GOOD.cents()));
    startListeners();

    awaitCommitted(3);
    Order blank = new Order(null, GOOD.cents());
    List<Order> expected = field.equals("card") ? List.of(blank, LATER, blank) : List.of(LATER);
    assertThat(app.received(1)).isEqualTo(expected);
    assertPassedOver(3 - expected.size());
  }

  static final class Acknowledges {
    final List<Acknowledgment> open = new CopyOnWriteArrayList<>();

    @KafkaListener(topics = "${orders}", groupId = "${orders}")
    void receive(Order order, Acknowledgment acknowledgment) {
      open.add(acknowledgment);
    }
  }

  @Tag("slow")
  @Test
  void noCommitPassesARecordThatIsNotAcknowledged() throws Exception {
    write(alice(BAD), bob(GOOD), alice(BAD), alice(BAD));
    erase(ALICE);
    app.set("spring.kafka.listener.ack-mode", "manual")
        .set("spring.kafka.consumer.max-poll-records", 1)
        .start(Acknowledges.class);
    App.await(() -> count("s4.records.erased") == 3);
    // The consumer has polled again by the time that it delivers this.
    app.store(app.topic, 1, app.sealed(LATER));
    List<Acknowledgment> open = app.context.getBean(Acknowledges.class).open;
    App.await(() -> open.size() == 2);

    assertThat(app.committed()).isOne();
    open.get(0).acknowledge();
    awaitCommitted(4);
  }

  /** Spring Kafka 3 fails at a null wherever there is one. */
  public static final class AnyOrder implements Validator {
    @Override
    public boolean supports(Class<?> type) {
      return true;
    }

    @Override
    public void validate(Object order, Errors errors) {}
  }

  @Tag("slow")
  @Test
  void ourSerdeMayStandBehindAnErrorHandlingDeserializer() throws Exception {
    write(bob(GOOD), alice(BAD), bob(LATER), alice(BAD));
    erase(ALICE);
    String own = "spring.kafka.consumer.properties[%s]";
    app.set("spring.kafka.consumer.value-deserializer", ErrorHandlingDeserializer.class.getName())
        .set(
            own.formatted("spring.deserializer.value.delegate.class"),
            S4Deserializer.class.getName())
        .set(own.formatted("spring.deserializer.validator.class"), AnyOrder.class.getName())
        .set(own.formatted("s4.deserializer"), Boot.JSON + "Deserializer")
        .start(Orders.class);

    awaitCommitted(4);
    assertThat(app.received(2)).containsExactly(GOOD, LATER);
    assertPassedOver(2);
  }

  @Tag("slow")
  @Test
  void oneImportDoesTheSameWithoutSpringBoot() throws Exception {
    write(alice(BAD), bob(GOOD), alice(BAD));
    erase(ALICE);
    var context = new AnnotationConfigApplicationContext();
    app.context = context;
    context
        .getEnvironment()
        .getPropertySources()
        .addFirst(new MapPropertySource("test", app.properties));
    context.register(WrappingIT.WithoutBoot.class, WrappingIT.Texts.class);
    context.refresh();

    awaitCommitted(3);
    assertThat(app.received(1)).containsExactly(GOOD.json());
    assertThat(app.stored(app.deadLetters, 0)).isEmpty();
  }

  @Tag("slow")
  @Test
  void aStoreThatIsDownShowsInHealthAndLosesNothing() throws Exception {
    write(bob(GOOD), alice(BAD), bob(LATER));
    erase(ALICE);
    app.set("spring.kafka.listener.auto-startup", false).start(Orders.class);
    assertThat(Boot.health(app.context)).startsWith("UP");

    Path away = Files.move(file, file.resolveSibling("away.db"));
    App.await(() -> Boot.health(app.context).startsWith("DOWN"));
    startListeners();
    app.awaitLog("waits at offset 0");

    assertThat(Boot.health(app.context)).contains("person-store-down=1");
    assertThat(app.committed()).isZero();

    Files.move(away, file);
    assertThat(app.received(2)).containsExactly(GOOD, LATER);
    assertThat(Boot.health(app.context)).startsWith("UP");
    assertPassedOver(1);
  }

  @Tag("slow")
  @Test
  void aKeyThatTheStoreNeverHadIsNotTakenForErased() throws Exception {
    write(bob(GOOD));
    Path other = file.resolveSibling("other.db");
    StoreAdmin.init(StoreSettings.of("jdbc:sqlite:" + other), RECHECK);
    app.set("s4.person.store", "jdbc:sqlite:" + other).start(Orders.class);
    app.awaitLog("waits at offset 0");

    assertThat(app.log()).contains("unknown-key");
    assertThat(app.committed()).isZero();

    Files.move(file, other, StandardCopyOption.ATOMIC_MOVE);
    assertThat(app.received(1)).containsExactly(GOOD);
    assertPassedOver(0);
  }

  @Tag("slow")
  @Test
  void aMistypedStoreOrAPersonWithoutOneStopsTheStart() {
    app.set("s4.person.store", store + "x");
    assertThatThrownBy(app::start).rootCause().hasMessageContaining("s4 people init");

    app.properties.remove("s4.person.store");
    app.set("s4.person", "key");
    assertThatThrownBy(app::start).rootCause().hasMessageContaining("s4.person.store");
  }
}
