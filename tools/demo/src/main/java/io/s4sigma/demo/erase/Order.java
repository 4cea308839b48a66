package io.s4sigma.demo.erase;

/** A record of the demo. Its person is its record key. */
record Order(String person, String text) {}
