/** Encryption for Spring Kafka, with or without Spring Boot. */
@NullMarked
package io.s4sigma.spring;

import org.jspecify.annotations.NullMarked;
