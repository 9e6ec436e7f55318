namespace NativeSdp;

/// <summary>Refuses work that cannot fit, before any of its memory is taken.</summary>
internal static class MemoryBudget
{
    /// <summary>The machine's memory, or the container's limit.</summary>
    public static long Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Also refuses an array of more doubles than .NET can index.</summary>
    public static void RequireArrays(long bytes, long longestArray, string what)
    {
        Require(bytes, what);
        if (longestArray > AlignedArray.MaxLength)
        {
            throw new InsufficientMemoryException(Guard.Text(
                $"{what} needs an array of {longestArray:N0} numbers, and the limit is {AlignedArray.MaxLength:N0}."));
        }
    }

    public static void Require(long bytes, string what)
    {
        const double Gigabyte = 1e9;
        if (bytes > Available)
        {
            throw new InsufficientMemoryException(Guard.Text(
                $"{what} needs {bytes / Gigabyte:N1} GB of memory, "
                + $"and this process may use {Available / Gigabyte:N1} GB."));
        }
    }
}
