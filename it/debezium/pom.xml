<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.s4sigma</groupId>
    <artifactId>s4sigma-parent</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>s4sigma-it-debezium</artifactId>
  <description>Runs docs/guides/debezium.md on PostgreSQL, a real broker and a real worker</description>

  <!--
    Only the "slow" profile has this module, so a plain build needs no PostgreSQL and downloads no
    Debezium. To format it, run "mvn -Pslow spotless:apply".
  -->
  <properties>
    <module.name>io.s4sigma.it.debezium</module.name>
    <argLine>-Xmx1g -XX:+UseSerialGC -XX:TieredStopAtLevel=1</argLine>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
    <debezium.source.version>3.7.1.Final</debezium.source.version>
    <!-- Later sinks do not resolve from Maven Central alone. -->
    <debezium.sink.version>3.3.1.Final</debezium.sink.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.s4sigma</groupId>
      <artifactId>s4sigma-local-kafka</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.s4sigma</groupId>
      <artifactId>s4sigma-fields</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.s4sigma</groupId>
      <artifactId>s4sigma-it</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>ch.qos.logback</groupId>
      <artifactId>logback-classic</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.postgresql</groupId>
      <artifactId>postgresql</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- The archives that users install. They hold their own jars, so no POM of theirs is followed. -->
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <phase>pre-integration-test</phase>
            <goals>
              <goal>unpack</goal>
            </goals>
            <configuration>
              <outputDirectory>${project.build.directory}/connectors</outputDirectory>
              <artifactItems>
                <artifactItem>
                  <groupId>io.debezium</groupId>
                  <artifactId>debezium-connector-postgres</artifactId>
                  <version>${debezium.source.version}</version>
                  <classifier>plugin</classifier>
                  <type>tar.gz</type>
                </artifactItem>
                <artifactItem>
                  <groupId>io.debezium</groupId>
                  <artifactId>debezium-connector-jdbc</artifactId>
                  <version>${debezium.sink.version}</version>
                  <classifier>plugin</classifier>
                  <type>tar.gz</type>
                </artifactItem>
              </artifactItems>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <classesDirectory>${project.build.outputDirectory}</classesDirectory>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
