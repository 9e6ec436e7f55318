cmake_minimum_required(VERSION 3.21)
project(NativeSdp LANGUAGES C)
add_subdirectory(native)

option(NSDP_MPI "Build the library for distributed runs, if MPI is installed" ON)
if(NSDP_MPI AND UNIX AND NOT CMAKE_CROSSCOMPILING)
  add_subdirectory(native/mpi)
endif()
