<configuration>
  <!-- No appender: a test that reads the log attaches its own. -->
  <root level="TRACE"/>
</configuration>
