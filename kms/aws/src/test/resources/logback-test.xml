<!-- Everything is logged, and nothing printed, so that a test can search the log for secrets. -->
<configuration>
  <root level="TRACE"/>
</configuration>
