using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// Ruiz's scaling in the largest-entry norm, limited to changes of variable that keep each cone: X = D X̂ D with a
/// diagonal D for a matrix block, one factor for a second-order block, and one for each other entry.
/// </summary>
internal static class Equilibration
{
    private const int Sweeps = 8;
    private const double LargestFactor = 1 << 12;

    /// <summary>The factor of each packed entry, a power of 2; empty when all are 1.</summary>
    public static AlignedArray EntryFactors(SparseMatrix rows, BlockLayout layout)
    {
        // Entry k takes the factor d[first[k]] * d[second[k]].
        (int[] first, int[] second, int groups) = Groups(layout);
        double[] d = new double[groups], largest = new double[groups];
        Array.Fill(d, 1);
        for (int sweep = 0; sweep < Sweeps && Sweep(rows, first, second, d, largest); sweep++)
        {
        }

        for (int group = 0; group < groups; group++)
        {
            d[group] = Math.ScaleB(1, (int)Math.Round(Math.Log2(d[group])));
        }

        bool areOnes = !d.AsSpan().ContainsAnyExcept(1);
        var factors = new AlignedArray(areOnes ? 0 : layout.Dimension);
        for (int k = 0; k < factors.Length; k++)
        {
            factors[k] = d[first[k]] * d[second[k]];
        }

        return factors;
    }

    [MethodImpl(Vectors.Hot)]
    private static (int[] First, int[] Second, int Count) Groups(BlockLayout layout)
    {
        int[] first = new int[layout.Dimension], second = new int[layout.Dimension];
        int place = 0, count = 0;
        foreach (Cone block in layout.Blocks)
        {
            int step = block.Kind == ConeKind.SecondOrder ? 0 : 1;
            for (int j = 0; j < block.Size; j++)
            {
                for (int i = j; i < (block.Kind == ConeKind.Psd ? block.Size : j + 1); i++, place++)
                {
                    (first[place], second[place]) = (count + (step * i), count + (step * j));
                }
            }

            count += step == 0 ? 1 : block.Size;
        }

        return (first, second, count);
    }

    /// <summary>
    /// Scales each row to a largest entry of 1, then each group halfway there. False when nothing moved.
    /// </summary>
    [MethodImpl(Vectors.Hot)]
    private static bool Sweep(SparseMatrix rows, int[] first, int[] second, double[] d, double[] largest)
    {
        Array.Clear(largest);
        for (int row = 0; row < rows.Rows; row++)
        {
            ReadOnlySpan<int> places = rows.IndicesOf(row);
            Span<double> values = rows.ValuesOf(row);
            double size = 0;
            for (int k = 0; k < places.Length; k++)
            {
                size = Math.Max(size, Math.Abs(values[k]) * d[first[places[k]]] * d[second[places[k]]]);
            }

            for (int k = 0; k < places.Length; k++)
            {
                (int i, int j) = (first[places[k]], second[places[k]]);
                double scaled = Math.Abs(values[k]) * d[i] * d[j] / size;
                (largest[i], largest[j]) = (Math.Max(largest[i], scaled), Math.Max(largest[j], scaled));
            }
        }

        bool moved = false;
        for (int group = 0; group < d.Length; group++)
        {
            if (largest[group] is > 0 and < 0.7 && d[group] < LargestFactor)
            {
                (d[group], moved) = (Math.Min(d[group] / Math.Sqrt(Math.Sqrt(largest[group])), LargestFactor), true);
            }
        }

        return moved;
    }
}
