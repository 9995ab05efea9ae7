<?xml version="1.0" encoding="UTF-8"?>
<node>
  <!-- On a flash LED. Each method replies once the lines have moved, and replaces any trigger.
       The board's torch_max_timeout_ms runs from when the torch was last dark. -->
  <interface name="io.ledpulse1.Torch">
    <!-- Lit for that long. 0 is the board's limit; more than the limit is InvalidArgs. -->
    <method name="On">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
      <arg name="timeout_ms" type="u" direction="in"/>
    </method>

    <!-- Lit until Off, or until every caller that holds it has left the bus.
         Any other request for the torch replaces the holds. -->
    <method name="Hold">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
    </method>

    <!-- Leaves a flash alone. -->
    <method name="Off">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
    </method>

    <!-- Whether the torch is lit, or will be again once a flash has ended. -->
    <property name="Active" type="b" access="read"/>
  </interface>
</node>
