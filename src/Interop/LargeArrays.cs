using System.Runtime.CompilerServices;

namespace NativeSdp.Interop;

/// <summary>The first touch of each small page of a new array costs more than filling it.</summary>
internal static unsafe class LargeArrays
{
    private const long LeastHugeBytes = 1 << 22;

    /// <summary>For a pinned array.</summary>
    public static void PreferHugePages<T>(T[] array)
        where T : unmanaged
    {
        if ((long)array.Length * sizeof(T) >= LeastHugeBytes)
        {
            Backend.EnsureLoaded();
            Native.NativeMethods.PreferHugePages(
                Unsafe.AsPointer(ref array[0]), (nuint)array.Length * (nuint)sizeof(T));
        }
    }

    /// <summary>The new part is not cleared, so it takes no memory until it is written.</summary>
    public static void Grow<T>(ref T[] array, int length)
        where T : unmanaged
    {
        T[] larger = GC.AllocateUninitializedArray<T>(length, pinned: (long)length * sizeof(T) >= LeastHugeBytes);
        PreferHugePages(larger);
        array.CopyTo(larger, 0);
        array = larger;
    }
}
