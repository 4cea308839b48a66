<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>worker</id>
  <formats>
    <format>zip</format>
  </formats>
  <includeBaseDirectory>false</includeBaseDirectory>
  <files>
    <file>
      <source>../../connect-smt/target/s4sigma-connect-${project.version}.zip</source>
      <destName>plugin.zip</destName>
    </file>
  </files>
  <dependencySets>
    <dependencySet>
      <outputDirectory>libs</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <scope>runtime</scope>
      <excludes>
        <!-- Large, and no pipeline here uses these codecs. -->
        <exclude>com.github.luben:zstd-jni</exclude>
        <exclude>org.xerial.snappy:snappy-java</exclude>
      </excludes>
    </dependencySet>
  </dependencySets>
</assembly>
