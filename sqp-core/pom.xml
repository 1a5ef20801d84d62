<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.sqp4j</groupId>
    <artifactId>sqp4j</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>sqp-core</artifactId>
  <description>The SQP engine and the pure Java back end.</description>

  <dependencies>
    <dependency>
      <groupId>io.sqp4j</groupId>
      <artifactId>sqp-api</artifactId>
    </dependency>
    <!-- The tests write some of their problems as expressions. -->
    <dependency>
      <groupId>io.sqp4j</groupId>
      <artifactId>sqp-model</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
      </resource>
      <resource>
        <directory>${project.build.directory}/vector-classes</directory>
      </resource>
      <!-- For the sources jar alone. -->
      <resource>
        <directory>src/vector/java</directory>
      </resource>
    </resources>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <configuration>
            <excludes>
              <exclude>**/*.java</exclude>
            </excludes>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-source-plugin</artifactId>
          <configuration>
            <excludes>
              <exclude>**/*.class</exclude>
            </excludes>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <!-- Tests run on the class path, so they compile there too. -->
          <useModulePath>false</useModulePath>
        </configuration>
        <executions>
          <!-- javac always warns about an incubator module, so the one class that uses it is compiled apart,
               and warnings stay errors everywhere else. The release option would hide that module's superclasses,
               and the goal compile would make its output folder the module's artifact. -->
          <execution>
            <id>vector</id>
            <phase>generate-resources</phase>
            <goals>
              <goal>testCompile</goal>
            </goals>
            <configuration>
              <skip>false</skip>
              <compileSourceRoots>
                <root>${project.basedir}/src/vector/java</root>
              </compileSourceRoots>
              <outputDirectory>${project.build.directory}/vector-classes</outputDirectory>
              <release combine.self="override"/>
              <source>${maven.compiler.release}</source>
              <target>${maven.compiler.release}</target>
              <failOnWarning>false</failOnWarning>
              <showWarnings>false</showWarnings>
              <proc>none</proc>
              <compilerArgs>
                <arg>--add-modules=jdk.incubator.vector</arg>
              </compilerArgs>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <argLine>--add-modules=jdk.incubator.vector</argLine>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
