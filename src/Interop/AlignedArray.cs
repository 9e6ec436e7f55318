using System.Runtime.CompilerServices;

namespace NativeSdp.Interop;

/// <summary>
/// Pinned doubles that start on a cache line. Some BLAS kernels sum in an order that depends on the address, so equal
/// bits need equal alignment.
/// </summary>
internal readonly struct AlignedArray
{
    private const int Line = 8;
    private readonly double[] _storage;
    private readonly int _offset;

    public unsafe AlignedArray(long length)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(length, MaxLength);
        Length = (int)length;
        _storage = GC.AllocateArray<double>(Length + Line, pinned: true);
        _offset = (int)(-((nint)Unsafe.AsPointer(ref _storage[0]) / sizeof(double)) & (Line - 1));
        LargeArrays.PreferHugePages(_storage);
    }

    public static int MaxLength => Array.MaxLength - Line;

    public int Length { get; }

    public Span<double> Span => new(_storage, _offset, Length);

    public ref double this[int index] => ref Span[index];

    public Span<double> this[Range range]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Span[range];
    }

    public static implicit operator Span<double>(AlignedArray array) => array.Span;

    public static implicit operator ReadOnlySpan<double>(AlignedArray array) => array.Span;

    public bool IsSameAs(AlignedArray other) => _storage == other._storage;

    /// <summary>The first rows * columns numbers, as a matrix.</summary>
    public MatrixView AsMatrix(int rows, int columns) => new(Span, rows, columns);
}
