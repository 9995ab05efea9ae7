<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: MIT -->
<node>
  <!-- Every LED has this interface, at /io/ledpulse1/leds/NAME. On a flash LED, the brightness
       controls the torch.

       A value out of range is rejected with org.freedesktop.DBus.Error.InvalidArgs, and changes
       nothing. A method that waits for the chip may fail with io.ledpulse1.Error.Timing or
       io.ledpulse1.Error.Hardware. Faults then says why, and the LED has been turned off, unless
       its lines do not respond at all.

       SetBrightness, StepBrightness, CompareAndSet, Fade and SetTrigger set the base level, which
       shows while there is no claim. While there is a claim, they store the base level and reply at
       once.

       On every interface of the daemon, a call is rejected with InvalidArgs before its arguments
       are copied if they have, all together, more than:

         65536 bytes of text, or 1024 in a call that writes a property
          4096 values, where each number, string, array, variant and dictionary entry is one
            64 dictionary entries
             8 levels of nesting

       So is a call whose object path has more than 1024 bytes. -->
  <interface name="io.ledpulse1.Led">
    <!-- Replies once the chip has provably latched this level, or that of a newer request.
         0 also ends a trigger or a flash. Another level under a blinking trigger is the level at
         which it blinks. -->
    <method name="SetBrightness">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
      <arg name="level" type="u" direction="in"/>
    </method>

    <!-- SetBrightness, relative to TargetBrightness. Stops at 0 and at MaxBrightness. -->
    <method name="StepBrightness">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
      <arg name="steps" type="i" direction="in"/>
      <arg name="level" type="u" direction="out"/>
    </method>

    <!-- If TargetBrightness equals "expected", acts like SetBrightness, or like Fade if ms is not
         0. Otherwise it does nothing. Returns the TargetBrightness that it found. This lets a
         client compute its own steps without losing those of another client. -->
    <method name="CompareAndSet">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
      <arg name="expected" type="u" direction="in"/>
      <arg name="level" type="u" direction="in"/>
      <arg name="ms" type="u" direction="in"/>
      <arg name="found" type="u" direction="out"/>
    </method>

    <!-- Fades to the level at a rate that looks even, and reaches it after exactly that time.
         Replies at once. A fade ends a trigger, and any newer request replaces the fade. A level of
         0 ends a flash at once. -->
    <method name="Fade">
      <arg name="level" type="u" direction="in"/>
      <arg name="ms" type="u" direction="in"/>
    </method>

    <!-- Starts one of Triggers, with the parameters that the kernel has for it. A value may be of
         any integer type, a boolean, a string or an array of integers. A pattern has at most
         1024 pairs. Replies at once. -->
    <method name="SetTrigger">
      <arg name="trigger" type="s" direction="in"/>
      <arg name="parameters" type="a{sv}" direction="in"/>
    </method>

    <!-- Shows a state for as long as no claim of a higher priority (1 to 255), or a newer one of
         the same, is live. Names are shared by all callers, and the same name replaces the claim.
         Replies once what then shows has been latched. The state has brightness, trigger or both:

           brightness u   a level; with a trigger, the one at which it blinks
           intensity au   on a multicolour LED, its colour; else all 255. Alone, at full brightness
           trigger s      as for SetTrigger, with its parameters beside it
           timeout_ms u   ends the claim after that time; 0 is never
           hold b         ends the claim when its caller leaves the bus

         The name has 1 to 255 bytes. A flash LED and the name of a group are InvalidArgs. A 257th
         claim is Busy. -->
    <method name="Claim">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
      <arg name="name" type="s" direction="in"/>
      <arg name="priority" type="i" direction="in"/>
      <arg name="state" type="a{sv}" direction="in"/>
    </method>

    <!-- Ends the claim, if there is one of that name. Replies like Claim. -->
    <method name="Release">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
      <arg name="name" type="s" direction="in"/>
    </method>

    <!-- Turns the LED off but keeps its level, like bl_power. Replies like SetBrightness. Blanking
         a flash LED ends its flash, and Torch and Flash then reject requests for light with
         Busy. -->
    <method name="SetBlanked">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
      <arg name="blanked" type="b" direction="in"/>
    </method>

    <!-- Shuts the chip down and sends the level again. Replies like SetBrightness.
         On a flash LED it also does what Flash.Stop does. -->
    <method name="Resync">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
    </method>

    <!-- The base level. It follows a fade or a trigger, with at most ten signals a second. Writing
         it acts like SetBrightness, but does not wait for the chip. -->
    <property name="Brightness" type="u" access="readwrite"/>

    <!-- The level of the last request: the end of a fade, or the level at which a trigger
         blinks. -->
    <property name="TargetBrightness" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>

    <!-- The last TargetBrightness above 0. At first it is the default level, or else the
         maximum. -->
    <property name="LastLitBrightness" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>

    <!-- The names and priorities of the live claims, the winner first. At most ten signals a
         second. -->
    <property name="Claims" type="a(si)" access="read"/>

    <!-- The level that was last verified as sent to the chip. It is 0 while the LED is blanked, and
         after a fault that has turned the LED off. -->
    <property name="ActualBrightness" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>

    <!-- The running trigger, or "none". -->
    <property name="Trigger" type="s" access="read"/>

    <property name="Blanked" type="b" access="read"/>

    <!-- Empty, or why the LED is not at its level: "Timing: ..." or "Hardware: ...".
         The next request that succeeds clears it. -->
    <property name="Faults" type="as" access="read"/>

    <!-- Counts since start-up: trains, retries, failures, yields (trains that made way for a
         flash), missed_deadlines (software PWM), shots, missed_shots and guard_cuts. -->
    <property name="Statistics" type="a{st}" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>

    <!-- Name, Chip, Function and Color are as in the board file. -->
    <property name="Name" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <property name="Chip" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <property name="Function" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <property name="Color" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <property name="MaxBrightness" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- The mean current in each channel, indexed by brightness; all 0 if it is not known. -->
    <property name="LevelsMicroamps" type="au" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- "linear" if current is in proportion to brightness, else "non-linear". -->
    <property name="Scale" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- The names that SetTrigger takes. -->
    <property name="Triggers" type="as" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
  </interface>
</node>
