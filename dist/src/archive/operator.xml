<?xml version="1.0" encoding="UTF-8"?>
<!-- The commands of the module cli: keys, people, produce, consume, inspect and audit. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>operator</id>
  <formats>
    <format>zip</format>
  </formats>
  <componentDescriptors>
    <componentDescriptor>src/archive/common.xml</componentDescriptor>
  </componentDescriptors>
  <dependencySets>
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <scope>runtime</scope>
      <useTransitiveFiltering>true</useTransitiveFiltering>
      <includes>
        <include>io.s4sigma:s4sigma-cli</include>
        <include>io.s4sigma:s4sigma-kms-*</include>
        <!-- Maven finds this one under lab first. -->
        <include>io.s4sigma:s4sigma-cipher</include>
        <include>org.slf4j:slf4j-simple</include>
      </includes>
      <fileMode>0644</fileMode>
      <directoryMode>0755</directoryMode>
    </dependencySet>
  </dependencySets>
</assembly>
