<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.dormouse</groupId>
    <artifactId>dormouse</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>dormouse-config</artifactId>
  <description>Settings and scenarios: declaration, parsing and validation</description>

  <dependencies>
    <dependency>
      <groupId>io.dormouse</groupId>
      <artifactId>dormouse-analytics</artifactId>
    </dependency>
    <dependency>
      <groupId>org.snakeyaml</groupId>
      <artifactId>snakeyaml-engine</artifactId>
    </dependency>
    <dependency>
      <groupId>io.dormouse</groupId>
      <artifactId>dormouse-testbed</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
