package io.s4sigma.demo.streams;

import io.apicurio.registry.resolver.ParsedSchema;
import io.apicurio.registry.resolver.SchemaLookupResult;
import io.apicurio.registry.resolver.SchemaParser;
import io.apicurio.registry.resolver.SchemaResolver;
import io.apicurio.registry.resolver.data.Record;
import io.apicurio.registry.resolver.strategy.ArtifactReference;
import io.apicurio.registry.resolver.strategy.ArtifactReferenceResolverStrategy;
import io.apicurio.registry.rest.client.RegistryClient;
import io.apicurio.registry.serde.SerdeConfig;
import io.apicurio.registry.serde.strategy.TopicIdStrategy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** A schema registry in this JVM's memory, so that Apicurio's Avro serde needs no server. */
public final class LocalRegistry implements SchemaResolver<Schema, Object> {
  /** Makes Apicurio's serde use this registry, and write Confluent's framing. */
  public static final Map<String, String> SETTINGS =
      Map.of(
          SerdeConfig.SCHEMA_RESOLVER, LocalRegistry.class.getName(),
          SerdeConfig.ENABLE_CONFLUENT_ID_HANDLER, "true",
          SerdeConfig.ENABLE_HEADERS, "false");

  /** A schema's id is its place here, counted from 1. */
  private static final List<ParsedSchema<Schema>> schemas = new ArrayList<>();

  private static final Set<String> subjects = new TreeSet<>();

  private ArtifactReferenceResolverStrategy<Schema, Object> naming = new TopicIdStrategy<>();
  private @Nullable SchemaParser<Schema, Object> parser;

  /** Called by the serde. */
  public LocalRegistry() {}

  /** The subjects under which a schema has been registered. */
  public static synchronized List<String> subjects() {
    return List.copyOf(subjects);
  }

  private static synchronized long register(String subject, ParsedSchema<Schema> schema) {
    subjects.add(subject);
    for (int at = 0; at < schemas.size(); at++) {
      if (schemas.get(at).getParsedSchema().equals(schema.getParsedSchema())) {
        return at + 1L;
      }
    }
    schemas.add(schema);
    return schemas.size();
  }

  private static synchronized SchemaLookupResult<Schema> find(long id) {
    if (id < 1 || id > schemas.size()) {
      throw new IllegalArgumentException("no schema has the id " + id);
    }
    return SchemaLookupResult.<Schema>builder()
        .globalId(id)
        .parsedSchema(schemas.get((int) id - 1))
        .build();
  }

  @Override
  public void configure(Map<String, ?> settings, SchemaParser<Schema, Object> parser) {
    this.parser = parser;
  }

  @Override
  public SchemaParser<Schema, Object> getSchemaParser() {
    return Objects.requireNonNull(parser, "the registry is not configured");
  }

  @Override
  public SchemaLookupResult<Schema> resolveSchema(Record<Object> record) {
    ParsedSchema<Schema> schema = getSchemaParser().getSchemaFromData(record);
    return find(register(naming.artifactReference(record, schema).getArtifactId(), schema));
  }

  @Override
  public SchemaLookupResult<Schema> resolveSchemaByArtifactReference(ArtifactReference reference) {
    return find(reference.getGlobalId());
  }

  @Override
  public void setArtifactResolverStrategy(
      ArtifactReferenceResolverStrategy<Schema, Object> naming) {
    this.naming = naming;
  }

  @Override
  public void setClient(RegistryClient client) {
    throw new UnsupportedOperationException("this registry has no server");
  }

  @Override
  public void reset() {}

  @Override
  public void close() {}
}
