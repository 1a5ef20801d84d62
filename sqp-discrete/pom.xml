<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.sqp4j</groupId>
    <artifactId>sqp4j</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>sqp-discrete</artifactId>
  <description>Branch and bound for integer variables and complementarity.</description>

  <dependencies>
    <dependency>
      <groupId>io.sqp4j</groupId>
      <artifactId>sqp-api</artifactId>
    </dependency>
    <dependency>
      <groupId>io.sqp4j</groupId>
      <artifactId>sqp-core</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.sqp4j</groupId>
      <artifactId>sqp-model</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <!-- Tests run on the class path, so they compile there too. -->
          <useModulePath>false</useModulePath>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
