<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.s4sigma</groupId>
    <artifactId>s4sigma-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>s4sigma-cipher</artifactId>
  <description>The tuned cipher and the record format, on the JDK alone</description>

  <properties>
    <module.name>io.s4sigma.cipher</module.name>
  </properties>

  <dependencies>
    <!-- Only compressed records need it. This is the oldest that a supported Kafka brings. -->
    <dependency>
      <groupId>com.github.luben</groupId>
      <artifactId>zstd-jni</artifactId>
      <version>1.5.2-1</version>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.code-intelligence</groupId>
      <artifactId>jazzer-junit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
