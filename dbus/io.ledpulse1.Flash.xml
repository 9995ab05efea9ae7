<?xml version="1.0" encoding="UTF-8"?>
<node>
  <!-- On a flash LED. Times in ns are CLOCK_MONOTONIC. A duration of 0 is TimeoutUs.

       One request runs at a time: until its last Strobed, another is io.ledpulse1.Error.Busy.
       A request is taken whole or not at all. If the duty limit is in the way for now, the error
       is io.ledpulse1.Error.NotReady and says when it would fit; if for ever, InvalidArgs. -->
  <interface name="io.ledpulse1.Flash">
    <!-- One shot, now. Replies once it is lit. -->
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
         back to back. If no edge comes for flash_arm_timeout_ms (10 s), the rest are missed. -->
    <method name="Arm">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
      <arg name="delay_us" type="u" direction="in"/>
      <arg name="duration_us" type="u" direction="in"/>
      <arg name="count" type="u" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>

    <!-- Ends the flash and whatever is scheduled or armed, whoever asked for it.
         Replies once the lines have moved. A torch that is still wanted comes back. -->
    <method name="Stop">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
    </method>

    <!-- One for each shot of a request, with measured times; 0 for an edge that did not happen.
         The outcome is "done", "stopped" or "missed". A shot is missed, and not fired, if it could
         no longer be lit for half of its duration. -->
    <signal name="Strobed">
      <arg name="id" type="u"/>
      <arg name="on_ns" type="t"/>
      <arg name="off_ns" type="t"/>
      <arg name="outcome" type="s"/>
    </signal>

    <!-- The duration that 0 stands for. -->
    <property name="TimeoutUs" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- The board's flash_max_timeout_us. -->
    <property name="MaxTimeoutUs" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <property name="FlashMicroamps" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Whether a shot is lit. -->
    <property name="Strobing" type="b" access="read"/>

    <!-- When a shot of full length is next allowed, given the shots so far. May be in the past. -->
    <property name="ReadyAtNs" type="t" access="read"/>
  </interface>
</node>
