<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: MIT -->
<node>
  <!-- Flash LEDs have this interface. Times in ns are on CLOCK_MONOTONIC. A duration of 0 means
       TimeoutUs.

       Each request gets an id. Ids start at a random value in each run of the daemon, so that an id
       from an earlier run ends nothing.

       One request runs at a time. Until its end has been signalled, another request fails with
       io.ledpulse1.Error.Busy. A request with a count is accepted whole or not at all. If it
       exceeds the duty limit for now, it fails with io.ledpulse1.Error.NotReady, whose message says
       when it would fit. If it can never fit, it fails with InvalidArgs. While Interlock is set,
       every request for light fails with NotReady. -->
  <interface name="io.ledpulse1.Flash">
    <!-- Fires one shot now, and replies once the flash is lit. -->
    <method name="Strobe">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
      <arg name="duration_us" type="u" direction="in"/>
      <arg name="id" type="u" direction="out"/>
      <arg name="on_ns" type="t" direction="out"/>
    </method>

    <!-- 1 to 1000 shots; shot n starts at start_ns + n x period_us. Replies at once.
         A start in the past is io.ledpulse1.Error.TooLate, and one more than 60 s ahead is
         InvalidArgs. The period of a burst is at least 1000 us, and longer than the duration. -->
    <method name="StrobeAt">
      <arg name="start_ns" type="t" direction="in"/>
      <arg name="duration_us" type="u" direction="in"/>
      <arg name="count" type="u" direction="in"/>
      <arg name="period_us" type="u" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>

    <!-- One shot for each of the next 1 to 1000 rising edges of the trigger line, delay_us after
         the kernel's timestamp of that edge. The shots must fit the duty limit even if they come
         back to back. If no edge comes for flash_arm_timeout_ms (10 s), the rest are missed.
         A delay below TriggerLatencyUs is raised to it. -->
    <method name="Arm">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
      <arg name="delay_us" type="u" direction="in"/>
      <arg name="duration_us" type="u" direction="in"/>
      <arg name="count" type="u" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>

    <!-- Follow and Repeat are endless: they run until Cancel or Stop, or until their caller
         leaves the bus.
         Their shots must last at least 10 us. Each shot is checked against the duty limit when it
         is due, and is missed unless all of it fits. The Reported signal lists the shots. -->

    <!-- Fires a shot after every rising edge of the trigger line, as Arm does. The delay is at most
         1 s. Replies once the daemon is watching for edges. -->
    <method name="Follow">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
      <arg name="delay_us" type="u" direction="in"/>
      <arg name="duration_us" type="u" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>

    <!-- Fires a shot at each start_ns + n x period_ns. The start has the same limits as in
         StrobeAt, and the period is from 1 ms to 60 s. A schedule that exceeds the duty limit fails
         with InvalidArgs.

         The same caller may call again to change the start, the period or the duration. The id
         stays the same, and the old schedule runs until half of the new period before the new
         start. Up to 63 such changes may be pending. A rejected call leaves the schedule
         unchanged. -->
    <method name="Repeat">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
      <arg name="start_ns" type="t" direction="in"/>
      <arg name="duration_us" type="u" direction="in"/>
      <arg name="period_ns" type="t" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>

    <!-- Changes the schedule of a running Repeat, as a second Repeat would. Unlike that, it never
         starts a new request: if the request is over, it fails with io.ledpulse1.Error.Ended. It
         fails with InvalidArgs if the request is another client's, or is no Repeat. -->
    <method name="Move">
      <arg name="id" type="u" direction="in"/>
      <arg name="start_ns" type="t" direction="in"/>
      <arg name="duration_us" type="u" direction="in"/>
      <arg name="period_ns" type="t" direction="in"/>
    </method>

    <!-- Ends the request with this id, and no other. Replies once the lines have been written, or
         at once if the request is already over, which is no error. The id 0 means the caller's own
         request, for a caller that never got its reply. -->
    <method name="Cancel">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
      <arg name="id" type="u" direction="in"/>
    </method>

    <!-- Ends the flash and whatever is scheduled or armed, whoever requested it. Replies once the
         lines have been written. If the torch is still active, it lights again. -->
    <method name="Stop">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
    </method>

    <!-- Sent for each shot of a request, with the measured times. An edge that did not happen has
         the time 0. The outcome is "done", "stopped" or "missed". A shot is missed, and not fired,
         if it could no longer be lit for half of its duration. For Follow and Repeat, this signal
         is limited to 64 a second, with bursts of up to 16. Further shots appear only in
         Reported. -->
    <signal name="Strobed">
      <arg name="id" type="u"/>
      <arg name="on_ns" type="t"/>
      <arg name="off_ns" type="t"/>
      <arg name="outcome" type="s"/>
    </signal>

    <!-- Lists the finished shots of a Follow or Repeat request, in order. It is sent as soon as a
         shot ends, but at most every 20 ms. Each entry is (planned start, on, off, outcome), with
         the last three as in Strobed.

         Shots are numbered from 0, and "first" is the number of the first entry. A gap in the
         numbers means that the daemon or the bus was too far behind to keep those shots' times.
         "missed" counts all shots that the request has missed so far, including those in gaps. It
         also counts trigger edges that were dropped because 1024 others were still waiting for
         their delay to pass. Only those edges get no number.

         "end" is empty except in a request's last signal, where it gives the reason: "request",
         "released", "interlock", "blanked", "sleep" or "fault". -->
    <signal name="Reported">
      <arg name="id" type="u"/>
      <arg name="first" type="t"/>
      <arg name="shots" type="a(ttts)"/>
      <arg name="missed" type="t"/>
      <arg name="end" type="s"/>
    </signal>

    <!-- The duration that 0 stands for. -->
    <property name="TimeoutUs" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- The board's flash_max_timeout_us. -->
    <property name="MaxTimeoutUs" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- The flash current, or 0 if it is not known. -->
    <property name="FlashMicroamps" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Whether a shot is lit. Shots of Follow and Repeat that are shorter than 10 ms do not set
         it. -->
    <property name="Strobing" type="b" access="read"/>

    <!-- When a shot of full length is next allowed, given the shots so far. May be in the past. -->
    <property name="ReadyAtNs" type="t" access="read"/>

    <!-- A human-readable reason why an interlock keeps the flash and the torch off, or empty. -->
    <property name="Interlock" type="s" access="read"/>

    <!-- The shortest delay after a trigger edge that this board has been measured to keep.
         0 until an edge has been seen. -->
    <property name="TriggerLatencyUs" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
  </interface>
</node>
