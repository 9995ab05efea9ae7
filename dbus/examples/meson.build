flash_frame = executable(
  'flash-frame',
  'camera.cpp',
  'flash_frame.cpp',
  dependencies: [dbus_dep, lib_dep],
)
