<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.segy</groupId>
    <artifactId>segy</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>test-hsm</artifactId>
  <description>Throw-away SoftHSM and NSS tokens, and token faults</description>

  <dependencies>
    <dependency>
      <groupId>org.segy</groupId>
      <artifactId>hsm-adapter</artifactId>
    </dependency>
    <dependency>
      <groupId>org.segy</groupId>
      <artifactId>test-support</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.vertx</groupId>
      <artifactId>vertx-core</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
