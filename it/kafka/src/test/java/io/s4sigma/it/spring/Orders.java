package io.s4sigma.it.spring;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.kafka.annotation.KafkaListener;

/** An application's listener, which quotes the order that it rejects. */
final class Orders {
  final List<Order> received = new CopyOnWriteArrayList<>();

  @KafkaListener(topics = "${orders.topic}", groupId = "${orders.topic}")
  void receive(Order order) {
    if (order.cents() < 0) {
      throw new IllegalArgumentException("cannot charge " + order);
    }
    received.add(order);
  }
}
