<?xml version="1.0" encoding="UTF-8"?>
<!-- What goes under a prefix: /usr for the .deb, and /usr/local or anywhere for the tarball. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
          xsi:schemaLocation="http://maven.apache.org/ASSEMBLY/2.2.0 https://maven.apache.org/xsd/assembly-2.2.0.xsd">
  <id>files</id>
  <formats>
    <format>tar.gz</format>
  </formats>

  <dependencySets>
    <dependencySet>
      <outputDirectory>share/segy/lib</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <excludes>
        <exclude>org.segy:lab</exclude>
        <exclude>org.segy:test-*</exclude>
      </excludes>
    </dependencySet>
    <dependencySet>
      <outputDirectory>share/segy/demo</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>org.segy:lab</include>
        <include>org.segy:test-*</include>
      </includes>
    </dependencySet>
  </dependencySets>

  <files>
    <file>
      <source>src/bin/segy</source>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>src/bin/setup</source>
      <outputDirectory>share/segy</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>../bin/lib/jvm.sh</source>
      <outputDirectory>share/segy</outputDirectory>
    </file>
    <file>
      <source>../systemd/sysusers.conf</source>
      <outputDirectory>lib/sysusers.d</outputDirectory>
      <destName>segy.conf</destName>
    </file>
    <file>
      <source>../systemd/tmpfiles.conf</source>
      <outputDirectory>lib/tmpfiles.d</outputDirectory>
      <destName>segy.conf</destName>
    </file>
    <file>
      <source>../LICENSE</source>
      <outputDirectory>share/doc/segy</outputDirectory>
      <destName>copyright</destName>
    </file>
  </files>

  <fileSets>
    <fileSet>
      <directory>../systemd</directory>
      <outputDirectory>lib/systemd/system</outputDirectory>
      <includes>
        <include>*.service</include>
      </includes>
    </fileSet>
    <fileSet>
      <!-- Not under doc, which minimal systems leave out: setup needs these. -->
      <directory>../config</directory>
      <outputDirectory>share/segy/config</outputDirectory>
    </fileSet>
    <fileSet>
      <directory>..</directory>
      <outputDirectory>share/doc/segy</outputDirectory>
      <includes>
        <include>README.md</include>
        <include>NOTICE</include>
        <include>THIRD-PARTY.md</include>
        <include>docs/**</include>
      </includes>
    </fileSet>
    <fileSet>
      <!-- The SBOM, the man page and the completion. -->
      <directory>target/share</directory>
      <outputDirectory>share</outputDirectory>
    </fileSet>
  </fileSets>
</assembly>
