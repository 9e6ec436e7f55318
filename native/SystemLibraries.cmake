# Links the shared libraries of apt, Homebrew or MSYS2. There is then one copy of ARPACK, at which solves take turns.
include(CheckLibraryExists)

find_library(NSDP_OPENBLAS openblas REQUIRED)
find_library(NSDP_ARPACK arpack REQUIRED)

# Homebrew and MSYS2 build LAPACKE into OpenBLAS, and Debian keeps it apart.
check_library_exists(${NSDP_OPENBLAS} LAPACKE_dsyevd_work "" NSDP_OPENBLAS_HAS_LAPACKE)
if(NOT NSDP_OPENBLAS_HAS_LAPACKE)
  find_library(NSDP_LAPACKE lapacke REQUIRED)
  target_link_libraries(nativesdp PRIVATE ${NSDP_LAPACKE})
endif()

target_sources(nativesdp PRIVATE system_setup.c)
target_compile_definitions(nativesdp PRIVATE NSDP_SYSTEM_LIBRARIES)
target_link_libraries(nativesdp PRIVATE ${NSDP_OPENBLAS} ${NSDP_ARPACK} Threads::Threads)
if(WIN32)
  set_target_properties(nativesdp PROPERTIES PREFIX "")
endif()
