# A development stack; see docs/guides/compose.md. Run "mvn package -DskipTests" first.

x-kafka-image: &kafka-image apache/kafka:4.4.0

x-patience: &patience
  interval: 5s
  timeout: 20s
  retries: 12
  start_period: 2m

x-scripts: &scripts
  type: bind
  source: ./tools/compose
  target: /opt/s4/scripts
  read_only: true

services:
  broker:
    image: *kafka-image
    ports:
      - 127.0.0.1:9092:9092
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: HOST://:9092,STACK://:19092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,STACK://broker:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,STACK:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: STACK
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_SHARE_COORDINATOR_STATE_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_SHARE_COORDINATOR_STATE_TOPIC_MIN_ISR: 1
    volumes:
      - data:/var/lib/kafka/data
    healthcheck:
      <<: *patience
      test: /opt/kafka/bin/kafka-topics.sh --bootstrap-server broker:19092 --list

  # The volume is mounted where the image has a folder of appuser's, and so becomes that user's.
  # appuser has the id 1000 in Confluent's images too, so the worker can read the keyring.
  keys:
    image: *kafka-image
    network_mode: none
    command: bash /opt/s4/scripts/new-keyring /opt/s4/build /etc/kafka/secrets/s4.keyring
    volumes:
      - *scripts
      - {type: bind, source: ./dist/target, target: /opt/s4/build, read_only: true}
      - keys:/etc/kafka/secrets

  topics:
    image: *kafka-image
    depends_on:
      broker: {condition: service_healthy}
    command: >-
      /opt/kafka/bin/kafka-topics.sh --bootstrap-server broker:19092
      --create --if-not-exists --topic orders --partitions 3

  schema-registry:
    image: confluentinc/cp-schema-registry:8.1.0
    depends_on:
      broker: {condition: service_healthy}
    ports:
      - 127.0.0.1:8081:8081
    environment:
      SCHEMA_REGISTRY_HOST_NAME: schema-registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: broker:19092
      SCHEMA_REGISTRY_KAFKASTORE_TOPIC_REPLICATION_FACTOR: 1
    volumes:
      - *scripts
    healthcheck:
      <<: *patience
      test: bash /opt/s4/scripts/http-ok 8081 /subjects

  connect:
    image: confluentinc/cp-kafka-connect:8.1.0
    depends_on:
      keys: {condition: service_completed_successfully}
      schema-registry: {condition: service_healthy}
    ports:
      - 127.0.0.1:8083:8083
    environment:
      CONNECT_BOOTSTRAP_SERVERS: broker:19092
      CONNECT_GROUP_ID: connect
      CONNECT_REST_ADVERTISED_HOST_NAME: connect
      CONNECT_CONFIG_STORAGE_TOPIC: connect-configs
      CONNECT_CONFIG_STORAGE_REPLICATION_FACTOR: 1
      CONNECT_OFFSET_STORAGE_TOPIC: connect-offsets
      CONNECT_OFFSET_STORAGE_REPLICATION_FACTOR: 1
      CONNECT_STATUS_STORAGE_TOPIC: connect-status
      CONNECT_STATUS_STORAGE_REPLICATION_FACTOR: 1
      CONNECT_PLUGIN_PATH: /usr/share/java,/usr/share/filestream-connectors,/opt/s4/plugin
      CONNECT_KEY_CONVERTER: org.apache.kafka.connect.storage.StringConverter
      CONNECT_VALUE_CONVERTER: io.s4sigma.connect.S4Converter
      CONNECT_VALUE_CONVERTER_S4_KEYRING_PATH: /etc/kafka/secrets/s4.keyring
      CONNECT_VALUE_CONVERTER_S4_CONVERTER: io.confluent.connect.avro.AvroConverter
      CONNECT_VALUE_CONVERTER_S4_CONVERTER_SCHEMA_REGISTRY_URL: http://schema-registry:8081
      CONNECT_VALUE_CONVERTER_S4_CONVERTER_VALUE_SCHEMA_ID_DESERIALIZER: io.confluent.kafka.serializers.schema.id.PrefixSchemaIdDeserializer
    volumes:
      - *scripts
      - {type: bind, source: ./connect-smt/target/plugin, target: /opt/s4/plugin, read_only: true}
      - keys:/etc/kafka/secrets:ro
    healthcheck:
      <<: *patience
      test: bash /opt/s4/scripts/http-ok 8083 /health

  streams:
    image: *kafka-image
    depends_on:
      keys: {condition: service_completed_successfully}
      topics: {condition: service_completed_successfully}
    command: >-
      java -jar /opt/s4/s4sigma-streams.jar encrypt --from orders --to orders.encrypted
      --create-topics --bootstrap-server broker:19092 --keyring /etc/kafka/secrets/s4.keyring
      --ready-file /dev/shm/ready
    stop_grace_period: 1m
    volumes:
      - type: bind
        source: ./streams-app/target/s4sigma-streams.jar
        target: /opt/s4/s4sigma-streams.jar
        read_only: true
      - keys:/etc/kafka/secrets:ro
    healthcheck:
      <<: *patience
      test: test -e /dev/shm/ready

volumes:
  data:
  keys:
