/** Spring Boot's way in, and what Actuator and Micrometer are shown. */
@NullMarked
package io.s4sigma.spring.boot;

import org.jspecify.annotations.NullMarked;
