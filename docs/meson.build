# SPDX-License-Identifier: MIT
scdoc = find_program('scdoc', native: true, required: get_option('man'))

if scdoc.found()
  foreach page : ['ledpulsectl.1', 'ledpulse-board.5', 'ledpulsed.8']
    custom_target(
      input: page + '.scd',
      output: page,
      command: scdoc,
      feed: true,
      capture: true,
      install: true,
      install_dir: get_option('mandir') / 'man' + page.split('.')[-1],
    )
  endforeach
endif
