<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: MIT -->
<node>
  <!-- Flash LEDs with a torch have this interface. Each method replaces any trigger, and replies
       once the lines have been written. The board's torch_max_timeout_ms counts from when the torch
       was last off. -->
  <interface name="io.ledpulse1.Torch">
    <!-- Lights the torch for timeout_ms. 0 means the board's limit, and more than that limit fails
         with InvalidArgs. -->
    <method name="On">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
      <arg name="timeout_ms" type="u" direction="in"/>
    </method>

    <!-- Lights the torch until Off, or until every caller that holds it has called Release or left
         the bus. Any other request for light replaces the holds. -->
    <method name="Hold">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
    </method>

    <!-- Drops the caller's own hold, or its own On if nothing has replaced that. The torch stays lit
         while other clients hold it. It is no error if the caller has neither. -->
    <method name="Release">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
    </method>

    <!-- Turns the torch off, whoever has lit it. A running flash is not affected. -->
    <method name="Off">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
    </method>

    <!-- Whether the torch is lit, or will be again once a flash has ended. -->
    <property name="Active" type="b" access="read"/>

    <!-- Why the torch went off, sent in the same signal as Active. It is empty while the torch is
         active, and before its first use.

           request   Off, or brightness 0       timeout   the time given to On ran out
           limit     torch_max_timeout_ms did   released  Release, or its last holder left
           trigger   a trigger's dark phase     blanked   SetBlanked
           fault     see Faults                 sleep     a suspend, or the daemon stopping
           interlock see io.ledpulse1.Flash.Interlock -->
    <property name="EndReason" type="s" access="read"/>
  </interface>
</node>
