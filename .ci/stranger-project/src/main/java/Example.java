import java.io.*;
import java.time.*;
import java.util.*;
import org.apache.kafka.clients.consumer.*;
import org.apache.kafka.clients.producer.*;

class Example {
  public static void main(String[] args) throws Exception {
    // EXAMPLE
  }
}
