# Each fuzz_NAME.c is a libFuzzer target, with its seeds in seeds/NAME; every other source here is
# support code that they share.
file(GLOB programs CONFIGURE_DEPENDS fuzz_*.c)
file(GLOB support CONFIGURE_DEPENDS *.c)
list(REMOVE_ITEM support ${programs})

add_library(fuzz_support STATIC ${support})
target_link_libraries(fuzz_support PUBLIC gateway)

foreach(program ${programs})
  cmake_path(GET program STEM name)
  add_executable(${name} ${program})
  target_link_libraries(${name} PRIVATE fuzz_support)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
endforeach()
