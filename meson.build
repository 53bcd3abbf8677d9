project(
  'cspls',
  'c', 'cython',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>=1.2',
  default_options: ['buildtype=release', 'c_std=c11'],
)

py = import('python').find_installation(pure: false)

# Meson excludes exact paths only, so name the bytecode folder of every subpackage.
bytecode_folders = run_command(
  py, '-c', '''
import os, sys
for folder, _, _ in os.walk(sys.argv[1]):
    print(os.path.relpath(os.path.join(folder, "__pycache__"), sys.argv[1]))
''',
  meson.current_source_dir() / 'cspls',
  check: true,
).stdout().splitlines()
install_subdir('cspls', install_dir: py.get_install_dir(), exclude_directories: bytecode_folders)

# A checkout compares these with its own sources before it uses the installed kernels.
install_subdir(
  'src/cspls/_kernels',
  install_dir: py.get_install_dir() / 'cspls/_kernels/sources',
  strip_directory: true,
  exclude_files: ['meson.build'],
)
subdir('src/cspls/_kernels')
