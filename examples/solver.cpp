// A small solver that reads party.in and writes party.out.
//
// It takes the parties in order of end time and attends each party that it can reach in time,
// walking along a column and then a row. It buys no cakes, which is the first thing to improve.

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <string>
#include <vector>

namespace {

using Time = std::int64_t;
using Heights = std::vector<std::vector<int>>;

struct Cell {
    int row = 0;
    int column = 0;
};

struct Party {
    Cell cell;
    Time start = 0;
    Time end = 0;
};

struct Walk {
    std::string steps;
    Time time = 0;
};

Cell read_cell(std::istream& input) {
    Cell cell;
    input >> cell.row >> cell.column;
    return {cell.row - 1, cell.column - 1};
}

Walk walk(const Heights& heights, Cell here, Cell goal) {
    Walk result;
    while (here.row != goal.row || here.column != goal.column) {
        const int before = heights[here.row][here.column];
        if (here.row != goal.row) {
            result.steps += here.row < goal.row ? 'D' : 'U';
            here.row += here.row < goal.row ? 1 : -1;
        } else {
            result.steps += here.column < goal.column ? 'R' : 'L';
            here.column += here.column < goal.column ? 1 : -1;
        }
        const Time climb = heights[here.row][here.column] - before;
        result.time += climb * climb + 1;
    }
    return result;
}

// A `+` joins the cell's first party that has not ended. Checks that this is the party at `index`.
bool is_next_there(const std::vector<Party>& parties, std::size_t index, Time arrival) {
    const Cell cell = parties[index].cell;
    for (std::size_t other = index; other > 0 && parties[other - 1].end > arrival; --other) {
        if (parties[other - 1].cell.row == cell.row && parties[other - 1].cell.column == cell.column) {
            return false;
        }
    }
    return true;
}

}  // namespace

int main() {
    std::ifstream input("party.in");
    std::size_t size = 0;
    std::size_t party_count = 0;
    std::size_t shop_count = 0;
    input >> size >> party_count >> shop_count;
    Heights heights(size, std::vector<int>(size));
    for (auto& row : heights) {
        for (int& height : row) {
            input >> height;
        }
    }
    Cell here = read_cell(input);
    std::vector<Party> parties(party_count);
    for (Party& party : parties) {
        party.cell = read_cell(input);
        input >> party.start >> party.end;
        party.end += party.start;
    }
    if (!input) {
        return EXIT_FAILURE;
    }
    std::sort(parties.begin(), parties.end(), [](const Party& one, const Party& other) {
        return one.end != other.end ? one.end < other.end : one.start < other.start;
    });

    std::string schedule;
    Time now = 0;
    for (std::size_t index = 0; index < parties.size(); ++index) {
        const Party& party = parties[index];
        if (party.end <= now || party.start == party.end) {
            continue;
        }
        const Walk way = walk(heights, here, party.cell);
        if (now + way.time < party.end && is_next_there(parties, index, now + way.time)) {
            schedule += way.steps + '+';
            here = party.cell;
            now = party.end;
        }
    }
    // An empty schedule is invalid, but a single step is fine.
    if (schedule.empty()) {
        schedule = here.row == 0 ? "D" : "U";
    }
    std::ofstream("party.out") << schedule << '\n';
}
