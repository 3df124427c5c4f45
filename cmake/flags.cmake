include_directories(${PROJECT_SOURCE_DIR})
add_compile_definitions(_GNU_SOURCE EPP2RPP_VERSION="${PROJECT_VERSION}")
add_compile_options(-fstack-protector-strong)
add_link_options(LINKER:-z,relro,-z,now,--as-needed)

if(EPP2RPP_SANITIZE)
  add_compile_options(-fsanitize=${EPP2RPP_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${EPP2RPP_SANITIZE})
else()
  add_compile_definitions($<$<NOT:$<CONFIG:Debug>>:_FORTIFY_SOURCE=2>)
endif()
if(EPP2RPP_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# The product's own targets link this; tests do not.
add_library(warnings INTERFACE)
target_compile_options(warnings INTERFACE -Wall -Wextra -Wconversion -Wshadow
                       $<$<BOOL:${EPP2RPP_WERROR}>:-Werror>)
