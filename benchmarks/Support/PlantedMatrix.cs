namespace NativeSdp.Benchmarks;

/// <summary>A square product of Gaussian factors, known by its entries.</summary>
internal sealed class PlantedMatrix
{
    private readonly double[] _factors;
    private readonly int _order, _rank, _rightStart;
    private SeededRandom _random;

    public PlantedMatrix(int order, int rank, bool symmetric, int seed)
    {
        (_order, _rank, _rightStart, _random) = (order, rank, symmetric ? 0 : order, new((ulong)seed));
        _random.FillGaussian(_factors = new double[(order + _rightStart) * rank]);
    }

    /// <summary>The relative error of estimates, which are asked for with their position in the list.</summary>
    public static double Error(MatrixEntry[] truth, Func<MatrixEntry, int, double> estimate) =>
        Vectors.Norm([.. truth.Select((at, k) => estimate(at, k) - at.Value)]) / Vectors.Norm(
            GramProblem.ValuesOf(truth));

    /// <summary>Writes triples to a scratch file, and returns its path.</summary>
    public static string Write(string name, MatrixEntry[] entries)
    {
        AtomicFile.Write(Programs.Scratch(name), stream => TextOutput.To(stream, output =>
            Array.ForEach(entries, at => output.Write(at.Row, ',').Write(at.Column, ',').Write(at.Value, '\n'))));
        return Programs.Scratch(name);
    }

    /// <summary>
    /// Entries at distinct random places. Those of a large matrix are all but surely new in each call.
    /// </summary>
    public MatrixEntry[] Sample(int count)
    {
        var places = new HashSet<long>(count);
        var entries = new MatrixEntry[count];
        while (places.Count < count)
        {
            (int row, int column) = (_random.Next(_order), _random.Next(_order));
            if (places.Add(((long)row * _order) + column))
            {
                entries[places.Count - 1] = new(row, column, Vectors.Dot(
                    _factors.AsSpan(row * _rank, _rank), _factors.AsSpan((_rightStart + column) * _rank, _rank)));
            }
        }

        return entries;
    }
}
