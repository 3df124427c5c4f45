add_library(bench STATIC programs/link.c programs/template.c)
target_link_libraries(bench PUBLIC PkgConfig::EVENT PkgConfig::SSL PkgConfig::CRYPTO warnings)

add_executable(bench-backend programs/backend/main.c programs/backend/http2.c)
target_link_libraries(bench-backend PRIVATE bench PkgConfig::NGHTTP2)

add_executable(bench-floor programs/floor/main.c programs/floor/http2.c programs/floor/work.c)
target_link_libraries(bench-floor PRIVATE bench PkgConfig::JANSSON PkgConfig::NGHTTP2
                      PkgConfig::XML2)

add_executable(bench-load programs/load/main.c programs/load/session.c)
target_link_libraries(bench-load PRIVATE bench)
