<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.sqp4j</groupId>
    <artifactId>sqp4j</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>sqp-model</artifactId>
  <description>Expressions with exact sparse derivatives, and AMPL .nl and .sol files.</description>

  <dependencies>
    <dependency>
      <groupId>io.sqp4j</groupId>
      <artifactId>sqp-api</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <!-- Affects only tests, which use JDK modules that the library does not require. -->
          <useModulePath>false</useModulePath>
        </configuration>
      </plugin>
      <plugin>
        <groupId>com.github.siom79.japicmp</groupId>
        <artifactId>japicmp-maven-plugin</artifactId>
        <configuration>
          <parameter>
            <includes>
              <include>io.sqp4j.model</include>
              <include>io.sqp4j.model.ampl</include>
              <include>io.sqp4j.model.control</include>
            </includes>
          </parameter>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
