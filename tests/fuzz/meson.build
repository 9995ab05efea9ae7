# SPDX-License-Identifier: MIT
# With -Dfuzz=true these are linked to libFuzzer. Otherwise they are only compiled, which keeps
# them in step with the code and within reach of clang-tidy.
foreach name : ['board', 'interlock', 'state', 'vcd']
  build_target(
    'fuzz-' + name,
    name + '.cpp',
    target_type: get_option('fuzz') ? 'executable' : 'static_library',
    dependencies: [lib_dep, state_file_dep],
    link_args: get_option('fuzz') ? '-fsanitize=fuzzer' : [],
  )
endforeach
