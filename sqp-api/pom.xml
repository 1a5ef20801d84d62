<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.sqp4j</groupId>
    <artifactId>sqp4j</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>sqp-api</artifactId>
  <description>Problem, solver, options, result and back-end contracts.</description>

  <build>
    <plugins>
      <plugin>
        <groupId>com.github.siom79.japicmp</groupId>
        <artifactId>japicmp-maven-plugin</artifactId>
        <configuration>
          <parameter>
            <includes>
              <include>io.sqp4j</include>
              <include>io.sqp4j.spi</include>
            </includes>
          </parameter>
        </configuration>
        <executions>
          <!-- The interfaces that only SQP4J implements are left out here, because they may gain abstract methods. -->
          <execution>
            <id>released-api</id>
            <configuration>
              <parameter>
                <excludeExclusively>true</excludeExclusively>
                <excludes>
                  <exclude>io.sqp4j.Covariance</exclude>
                  <exclude>io.sqp4j.DerivativeCheck</exclude>
                  <exclude>io.sqp4j.DerivativeCheck$Mismatch</exclude>
                  <exclude>io.sqp4j.Iteration</exclude>
                  <exclude>io.sqp4j.PreparedProblem</exclude>
                  <exclude>io.sqp4j.Result</exclude>
                  <exclude>io.sqp4j.Result$Violation</exclude>
                  <exclude>io.sqp4j.Sensitivity</exclude>
                  <exclude>io.sqp4j.Solver</exclude>
                </excludes>
              </parameter>
            </configuration>
          </execution>
          <!-- This takes them in, and forbids every other break. -->
          <execution>
            <id>released-api-for-callers</id>
            <phase>verify</phase>
            <goals>
              <goal>cmp</goal>
            </goals>
            <configuration>
              <parameter>
                <overrideCompatibilityChangeParameters>
                  <overrideCompatibilityChangeParameter>
                    <compatibilityChange>METHOD_ADDED_TO_INTERFACE</compatibilityChange>
                    <binaryCompatible>true</binaryCompatible>
                    <sourceCompatible>true</sourceCompatible>
                    <semanticVersionLevel>MINOR</semanticVersionLevel>
                  </overrideCompatibilityChangeParameter>
                </overrideCompatibilityChangeParameters>
              </parameter>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
