<configuration>
  <!-- The console stays quiet. Pass -Dit.log=INFO for more in the file. -->
  <appender name="file" class="ch.qos.logback.core.FileAppender">
    <file>target/${it.name:-it}.log</file>
    <append>false</append>
    <encoder>
      <pattern>%d{HH:mm:ss.SSS} %-5level [%thread] %logger{30} %msg%n</pattern>
    </encoder>
  </appender>
  <root level="${it.log:-WARN}">
    <appender-ref ref="file"/>
  </root>
</configuration>
