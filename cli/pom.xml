<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.s4sigma</groupId>
    <artifactId>s4sigma-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>s4sigma-cli</artifactId>
  <description>The s4 tool</description>

  <properties>
    <module.name>io.s4sigma.cli</module.name>
    <argLine>-Xmx1g -Dorg.slf4j.simpleLogger.defaultLogLevel=off</argLine>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.s4sigma</groupId>
      <artifactId>s4sigma-serde</artifactId>
    </dependency>
    <dependency>
      <groupId>io.s4sigma</groupId>
      <artifactId>s4sigma-fields</artifactId>
    </dependency>
    <dependency>
      <groupId>io.s4sigma</groupId>
      <artifactId>s4sigma-erasure</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka-clients</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka-tools-api</artifactId>
      <version>${kafka.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>com.github.luben</groupId>
      <artifactId>zstd-jni</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
    </dependency>
    <dependency>
      <groupId>me.tongfei</groupId>
      <artifactId>progressbar</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <scope>runtime</scope>
      <optional>true</optional>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- The KMS adapters that the tests of several modules share. -->
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>build-helper-maven-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>add-test-source</goal>
            </goals>
            <configuration>
              <sources>
                <source>../serde/src/test/shared</source>
              </sources>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
