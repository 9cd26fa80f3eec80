<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.segy</groupId>
    <artifactId>segy</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>mikey-sakke</artifactId>
  <description>SAKKE, ECCSI and MIKEY-SAKKE messages as profiled by 3GPP TS 33.180, with no I/O</description>

  <properties>
    <!-- A pairing is six times slower without the optimising compiler. -->
    <test.jit>-XX:+TieredCompilation</test.jit>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bcprov-jdk18on</artifactId>
    </dependency>
    <dependency>
      <groupId>org.segy</groupId>
      <artifactId>test-support</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
