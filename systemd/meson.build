# SPDX-License-Identifier: MIT
# systemd and udev look in lib, whatever libdir is.
configure_file(
  input: 'ledpulsed.service.in',
  output: 'ledpulsed.service',
  configuration: {
    'bindir': get_option('prefix') / get_option('bindir'),
    'restart_delay': (systemd_dep.version().version_compare('>= 254')
      ? 'RestartSec=1\nRestartSteps=4\nRestartMaxDelaySec=10'
      : 'RestartSec=2'),
  },
  install_dir: 'lib/systemd/system',
)
install_data('ledpulse.sysusers', rename: 'ledpulse.conf', install_dir: 'lib/sysusers.d')
install_data('60-ledpulse.rules', install_dir: 'lib/udev/rules.d')
