cmake_minimum_required(VERSION 3.21)
project(NativeSdp LANGUAGES C)
add_subdirectory(native)
