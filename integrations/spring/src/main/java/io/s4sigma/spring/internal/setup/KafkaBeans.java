package io.s4sigma.spring.internal.setup;

import io.s4sigma.core.settings.Settings;
import io.s4sigma.spring.internal.containers.ContainerGuard;
import io.s4sigma.spring.internal.containers.RunningContainer;
import io.s4sigma.spring.internal.listeners.GuardedListener;
import io.s4sigma.spring.internal.listeners.PayloadLogs;
import io.s4sigma.spring.internal.support.Fields;
import io.s4sigma.spring.internal.support.Reach;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.core.PriorityOrdered;
import org.springframework.kafka.config.AbstractKafkaListenerContainerFactory;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.kafka.core.ConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.KafkaOperations;
import org.springframework.kafka.core.ProducerFactory;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;
import org.springframework.kafka.listener.AfterRollbackProcessor;
import org.springframework.kafka.listener.CommonErrorHandler;
import org.springframework.kafka.listener.MessageListenerContainer;
import org.springframework.kafka.support.AbstractKafkaHeaderMapper;
import org.springframework.kafka.support.KafkaUtils;
import org.springframework.kafka.support.LoggingProducerListener;
import org.springframework.kafka.support.ProducerListener;

/**
 * Looks for Kafka's clients in each bean as it is made, and in all of them again before any
 * container starts, since one bean's set-up may change another.
 */
public final class KafkaBeans
    implements BeanPostProcessor, PriorityOrdered, SmartLifecycle, DisposableBean {
  private final ConfigurableApplicationContext context;
  private final EnvironmentSettings environment;
  private final OpenKeys keys;
  private final Factories factories;
  private volatile boolean running;

  /** Throws a ConfigException if a setting in the environment is wrong. */
  public KafkaBeans(ConfigurableApplicationContext context, OpenKeys keys) {
    OtherClients.refuseBinder();
    this.context = context;
    this.keys = keys;
    environment = new EnvironmentSettings(context.getEnvironment());
    factories = new Factories(environment, keys, context);
    context.addApplicationListener(new ContainerGuard(factories.rawProducers));
    // By default this prints the value.
    KafkaUtils.setProducerRecordFormatter(record -> "a record for " + record.topic());
  }

  @Override
  public int getOrder() {
    return HIGHEST_PRECEDENCE;
  }

  @Override
  public Object postProcessBeforeInitialization(Object bean, String name) {
    visit(bean, name);
    return bean;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    visit(bean, name);
    return bean;
  }

  private void visit(Object bean, String name) {
    for (Object part : Reach.from(bean, KafkaBeans::leadsToClients)) {
      // A proxy's target is a bean of its own.
      if (!AopUtils.isAopProxy(part)) {
        secure(part, name, part == bean);
      }
    }
  }

  private void secure(Object part, String bean, boolean isBean) {
    if (part instanceof DefaultKafkaProducerFactory<?, ?> factory) {
      factories.wrap(factory);
    } else if (part instanceof DefaultKafkaConsumerFactory<?, ?> factory) {
      factories.wrap(factory);
    } else if (part instanceof LoggingProducerListener<?, ?> listener) {
      listener.setIncludeContents(false);
    } else if (part instanceof AbstractKafkaHeaderMapper) {
      PayloadLogs.quiet(
          part, Settings.parseBesideFields(environment.missingFrom(Map.of())).showsErrors());
    } else if (part instanceof AbstractMessageListenerContainer<?, ?> container) {
      // Our guard learns of a container's start from its events.
      if (container.getApplicationEventPublisher() == null) {
        container.setApplicationEventPublisher(context);
      }
    } else if (part instanceof AbstractKafkaListenerContainerFactory<?, ?, ?> factory) {
      if (Fields.get(factory, "applicationEventPublisher") == null) {
        factory.setApplicationEventPublisher(context);
      }
    } else {
      OtherClients.check(part, bean, isBean, environment);
    }
  }

  private static boolean leadsToClients(Object part) {
    String name = part.getClass().getName();
    if (part instanceof DefaultKafkaProducerFactory
        || part instanceof DefaultKafkaConsumerFactory
        || name.startsWith("io.s4sigma.spring.")
        || name.endsWith("$ListenerConsumer")) {
      return false;
    }
    return name.startsWith("org.springframework.kafka.")
        || Reach.isLambda(part)
        || part instanceof ProducerFactory
        || part instanceof ConsumerFactory
        || part instanceof KafkaOperations
        || part instanceof ProducerListener
        || part instanceof MessageListenerContainer
        || part instanceof AbstractKafkaListenerContainerFactory
        || part instanceof CommonErrorHandler
        || part instanceof AfterRollbackProcessor
        || part instanceof BiConsumer
        || part instanceof Function;
  }

  @Override
  public void start() {
    var beans = context.getBeanFactory();
    for (String name : beans.getSingletonNames()) {
      Object bean = beans.getSingleton(name);
      if (bean != null) {
        visit(bean, name);
      }
      if (bean instanceof KafkaListenerEndpointRegistry registry) {
        registry.getListenerContainers().forEach(container -> prepare(container, registry));
      }
    }
    Map<String, Object> settings = environment.missingFrom(Map.of());
    if (keys.all().isEmpty() && !factories.hasKeysInCode()) {
      keys.open(settings);
    }
    running = true;
  }

  private void prepare(MessageListenerContainer any, KafkaListenerEndpointRegistry registry) {
    if (!(any instanceof AbstractMessageListenerContainer<?, ?> container)) {
      return;
    }
    GuardedListener.refuseEarlyCommits(
        container.getListenerId(), container.getContainerProperties());
    Map<String, Object> settings = RunningContainer.settingsOf(container);
    if (EnvironmentSettings.hasKeySource(settings)) {
      keys.open(settings);
    }
    if (Settings.parseBesideFields(settings).hasPersonStore()) {
      // A listener's own list replaces the factory's, and ours must take erased records out.
      Overrides.set(container, Factories.INTERCEPTORS, Factories.oursFirst(settings));
    }
    String mainId = container.getMainListenerId();
    if (mainId != null
        && registry.getListenerContainer(mainId)
            instanceof AbstractMessageListenerContainer<?, ?> main) {
      RetryTopics.follow(main, container);
    }
  }

  @Override
  public int getPhase() {
    return Integer.MIN_VALUE;
  }

  /** In this phase, the containers have stopped. */
  @Override
  public void stop() {
    running = false;
    factories.rawProducers.close();
  }

  @Override
  public boolean isRunning() {
    return running;
  }

  @Override
  public void destroy() {
    stop();
  }
}
