<?xml version="1.0" encoding="UTF-8"?>
<!-- A module and its libraries, to be unzipped into the plugin's lib folder, which has the serde. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>libraries</id>
  <formats>
    <format>zip</format>
  </formats>
  <includeBaseDirectory>false</includeBaseDirectory>
  <dependencySets>
    <dependencySet>
      <scope>runtime</scope>
      <excludes>
        <exclude>io.s4sigma:s4sigma-serde</exclude>
        <exclude>io.s4sigma:s4sigma-cipher</exclude>
      </excludes>
    </dependencySet>
  </dependencySets>
</assembly>
