package io.s4sigma.it.flink;

import io.s4sigma.it.flink.Encrypted.Event;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;

/** Passes events on, keeps them in Flink's state, and tells the test what each attempt saw. */
final class Witness extends RichMapFunction<Event, Event> implements CheckpointedFunction {
  /** Fails the job's first attempt, and no later one. */
  static final Event CRASH = new Event("crash", "once");

  private static final long serialVersionUID = 1L;

  // Tasks run copies of this object, so they report through a static field.
  private static final Map<String, Queue<Event>> REPORTS = new ConcurrentHashMap<>();

  private final String id = UUID.randomUUID().toString();
  private transient ListState<Event> state;

  /** The events that an attempt has got from the source. The first attempt is 0. */
  List<Event> seen(int attempt) {
    return new ArrayList<>(report("seen " + attempt));
  }

  /** The events that came back from a checkpoint. */
  List<Event> restored() {
    return new ArrayList<>(report("restored"));
  }

  private Queue<Event> report(String name) {
    return REPORTS.computeIfAbsent(id + name, unused -> new ConcurrentLinkedQueue<>());
  }

  @Override
  public void initializeState(FunctionInitializationContext context) throws Exception {
    var events = new ListStateDescriptor<>("events", Event.class);
    state = context.getOperatorStateStore().getListState(events);
    state.get().forEach(report("restored")::add);
  }

  @Override
  public Event map(Event event) throws Exception {
    int attempt = getRuntimeContext().getTaskInfo().getAttemptNumber();
    if (attempt == 0 && event.equals(CRASH)) {
      throw new IllegalStateException("the test asked for a crash");
    }
    state.add(event);
    report("seen " + attempt).add(event);
    return event;
  }

  @Override
  public void snapshotState(FunctionSnapshotContext context) {}
}
