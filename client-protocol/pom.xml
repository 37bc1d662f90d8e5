<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.hawser</groupId>
    <artifactId>hawser</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>client-protocol</artifactId>
  <description>Redirects, authentication, cookies, codings and settings that both clients share.</description>

  <properties>
    <module.allowed>${graph.protocol}</module.allowed>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.hawser</groupId>
      <artifactId>client-retry</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.hawser</groupId>
      <artifactId>client-backoff</artifactId>
    </dependency>
    <dependency>
      <groupId>commons-logging</groupId>
      <artifactId>commons-logging</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.hawser</groupId>
      <artifactId>testing-fixtures</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
