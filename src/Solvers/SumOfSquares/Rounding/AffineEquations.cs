using System.Runtime.InteropServices;

namespace NativeSdp;

/// <summary>Sparse linear equations in exact arithmetic, in echelon form.</summary>
internal sealed class AffineEquations
{
    // The right side is kept as one more column.
    private const int RightSide = -1;

    // Additions, counted by the size of their numbers.
    private const long MostWork = 20_000_000;
    private readonly List<(int Pivot, Dictionary<int, Rational> Row)> _echelon = [];
    private readonly Dictionary<int, int> _stepOfPivot = [];
    private long _work;

    /// <summary>The numbers of equations that imply all the others.</summary>
    public List<int> Independent { get; } = [];

    /// <summary>Null if the equations contradict each other, or the elimination grows too long.</summary>
    public static AffineEquations? Reduce(
        IReadOnlyList<Dictionary<int, Rational>> rows, IReadOnlyList<Rational> rightSides, SharedLimits limits)
    {
        var equations = new AffineEquations();
        Dictionary<int, int> uses = new(rows.SelectMany(row => row.Keys).CountBy(column => column));
        foreach (int number in Enumerable.Range(0, rows.Count).OrderBy(number => rows[number].Count))
        {
            Dictionary<int, Rational> row = new(rows[number]) { [RightSide] = rightSides[number] };
            equations.Eliminate(row);
            if ((row.Count == 1 && !row[RightSide].IsZero) || equations._work > MostWork
                || limits.Interruption is not null)
            {
                return null;
            }

            foreach (int column in rows[number].Keys)
            {
                uses[column]--;
            }

            if (row.Count > 1)
            {
                equations.Append(row, uses);
                equations.Independent.Add(number);
            }
        }

        return equations;
    }

    /// <summary>Projects along the pivots: changes their unknowns, and no others, so that all equations hold.</summary>
    public void Project(Rational[] unknowns)
    {
        for (int step = _echelon.Count - 1; step >= 0; step--)
        {
            (int pivot, Dictionary<int, Rational> row) = _echelon[step];
            unknowns[pivot] = row.Aggregate(
                default(Rational),
                (sum, term) => term.Key == RightSide ? sum + term.Value : sum - (term.Value * unknowns[term.Key]));
        }
    }

    private void Eliminate(Dictionary<int, Rational> row)
    {
        SortedSet<int> steps = [.. row.Keys.Where(_stepOfPivot.ContainsKey).Select(column => _stepOfPivot[column])];
        for (; steps.Count > 0 && _work <= MostWork; steps.Remove(steps.Min))
        {
            (int pivot, Dictionary<int, Rational> earlier) = _echelon[steps.Min];
            if (!row.Remove(pivot, out Rational factor))
            {
                continue;
            }

            foreach ((int column, Rational value) in earlier)
            {
                Rational entry = CollectionsMarshal.GetValueRefOrAddDefault(row, column, out _) -= factor * value;
                _work += 1 + (entry.Bits / 16);
                if (entry.IsZero && column != RightSide)
                {
                    row.Remove(column);
                }
                else if (_stepOfPivot.TryGetValue(column, out int step))
                {
                    steps.Add(step);
                }
            }
        }
    }

    /// <summary>
    /// A large pivot keeps rounding errors small, and one that few other rows use keeps those sparse.
    /// </summary>
    private void Append(Dictionary<int, Rational> row, Dictionary<int, int> uses)
    {
        (int Column, double Size)[] sizes =
            [.. row.Where(term => term.Key != RightSide).Select(term => (term.Key, term.Value.Log2))];
        double largest = sizes.Max(term => term.Size);
        int pivot = sizes.Where(term => term.Size >= largest - 2).MinBy(term => (uses[term.Column], -term.Size)).Column;
        row.Remove(pivot, out Rational divisor);
        _stepOfPivot[pivot] = _echelon.Count;
        _echelon.Add((pivot, row.ToDictionary(term => term.Key, term => term.Value / divisor)));
    }
}
