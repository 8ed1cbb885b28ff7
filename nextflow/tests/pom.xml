<!-- Nextflow's own jars, for a machine that has Maven but cannot reach Nextflow's installer. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
    <modelVersion>4.0.0</modelVersion>
    <groupId>gcat</groupId>
    <artifactId>nextflow-for-tests</artifactId>
    <version>1</version>
    <dependencies>
        <dependency>
            <groupId>io.nextflow</groupId>
            <artifactId>nextflow</artifactId>
            <version>25.04.4</version>
            <exclusions>
                <!-- Not published with the rest. Only the HTTP client for Seqera's services uses it. -->
                <exclusion>
                    <groupId>io.seqera</groupId>
                    <artifactId>lib-trace</artifactId>
                </exclusion>
            </exclusions>
        </dependency>
        <dependency>
            <!-- The strict parser, in the one version that is published. -->
            <groupId>io.nextflow</groupId>
            <artifactId>nf-lang</artifactId>
            <version>25.04.0</version>
        </dependency>
    </dependencies>
</project>
