<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.sqp4j</groupId>
    <artifactId>sqp4j</artifactId>
    <version>0.2.0</version>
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
            <!-- The interfaces that only SQP4J implements are left out, because they may gain abstract methods. -->
            <excludeExclusively>true</excludeExclusively>
            <excludes>
              <exclude>io.sqp4j.Certificate</exclude>
              <exclude>io.sqp4j.Certificate$Objection</exclude>
              <exclude>io.sqp4j.Covariance</exclude>
              <exclude>io.sqp4j.DerivativeCheck</exclude>
              <exclude>io.sqp4j.DerivativeCheck$Mismatch</exclude>
              <exclude>io.sqp4j.Iteration</exclude>
              <exclude>io.sqp4j.MultiStart$Report</exclude>
              <exclude>io.sqp4j.PreparedProblem</exclude>
              <exclude>io.sqp4j.Result</exclude>
              <exclude>io.sqp4j.Result$TraceEntry</exclude>
              <exclude>io.sqp4j.Result$Violation</exclude>
              <exclude>io.sqp4j.Sensitivity</exclude>
              <exclude>io.sqp4j.Solver</exclude>
              <exclude>io.sqp4j.TreeSearch</exclude>
            </excludes>
          </parameter>
        </configuration>
        <executions>
          <!-- These take those interfaces in, and forbid every other break. -->
          <execution>
            <id>released-1d073b1-for-callers</id>
            <phase>verify</phase>
            <goals>
              <goal>cmp</goal>
            </goals>
            <configuration>
              <oldVersion>
                <file>
                  <path>${released.1d073b1}</path>
                </file>
              </oldVersion>
              <parameter>
                <excludes combine.self="override"/>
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
          <execution>
            <id>released-a014724-for-callers</id>
            <phase>verify</phase>
            <goals>
              <goal>cmp</goal>
            </goals>
            <configuration>
              <oldVersion>
                <file>
                  <path>${released.a014724}</path>
                </file>
              </oldVersion>
              <parameter>
                <excludes combine.self="override"/>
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
