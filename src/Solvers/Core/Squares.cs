using System.Runtime.InteropServices;

namespace NativeSdp;

/// <summary>Square matrices as callers give them.</summary>
internal static class Squares
{
    /// <summary>The same numbers, row after row.</summary>
    public static Span<double> Flatten(this double[,] matrix) => MemoryMarshal.CreateSpan(
        ref System.Runtime.CompilerServices.Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(matrix)),
        matrix.Length);

    public static int OrderOf(double[,] matrix, string name)
    {
        ArgumentNullException.ThrowIfNull(matrix, name);
        return matrix.GetLength(0) == matrix.GetLength(1) && matrix.Length > 0
            ? matrix.GetLength(0)
            : throw new ArgumentException(Guard.Text(
                $"{name} is {matrix.GetLength(0)} x {matrix.GetLength(1)}, and must be square and not empty."), name);
    }

    /// <summary>Replaces a whole matrix by its symmetric part.</summary>
    public static void Symmetrize(Span<double> entries)
    {
        int order = (int)Math.Sqrt(entries.Length);
        var matrix = new MatrixView(entries, order, order);
        matrix.AddUpperToLower();
        matrix.MirrorLower();
        Vectors.Scale(0.5, entries);
    }

    /// <summary>A copy of a symmetric matrix, whose mirror images may differ by rounding.</summary>
    public static double[] CopySymmetric(double[,] matrix, string name, bool allowsInfinity = false)
    {
        int order = OrderOf(matrix, name);
        Guard.Finite(allowsInfinity ? default : matrix.Flatten(), name);
        double[] copy = matrix.Flatten().ToArray();
        double rounding = allowsInfinity ? 0 : 1e-8 * Vectors.MaxMagnitude(copy);
        for (int k = 0; k < copy.Length; k++)
        {
            (double value, double mirror) = (matrix[k / order, k % order], matrix[k % order, k / order]);
            copy[k] = value == mirror ? value
                : Math.Abs(value - mirror) <= rounding ? (value + mirror) / 2
                : throw new ArgumentException(Guard.Text(
                    $"{name}[{k / order}, {k % order}] is {value}, and must equal its mirror image, {mirror}."), name);
        }

        return copy;
    }
}
