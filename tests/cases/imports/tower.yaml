# One lift for three levels, which are listed by the alphabet. L2 has a door, and L10 a mutex group.
building_name: tower
levels:
  L1:
    vertices:
    - [0, 0, {lift: main}]
    - [3, 0, {}]
    - [8, 0, {name: desk}]
    - [3, 4, {name: bay, is_parking_spot: true}]
    - [3, -4, {name: store}]
    lanes: [[0, 1, {}], [1, 0, {}], [1, 2, {}], [2, 1, {}], [1, 3, {}], [3, 1, {}], [1, 4, {}], [4, 1, {}]]
  L10:
    vertices:
    - [0, 0, {lift: main}]
    - [3, 0, {}]
    - [7, 0, {name: roof, mutex: ledge}]
    - [3, 4, {}]
    lanes: [[0, 1, {}], [1, 0, {}], [1, 2, {mutex: ledge}], [2, 1, {mutex: ledge}], [1, 3, {}], [3, 1, {}]]
  L2:
    vertices:
    - [0, 0, {lift: main}]
    - [3, 0, {}]
    - [11, 0, {name: ward}]
    - [3, 4, {}]
    lanes:
    - [0, 1, {}]
    - [1, 0, {}]
    - [1, 2, {door_name: ward, speed_limit: 0.5}]
    - [2, 1, {door_name: ward}]
    - [1, 3, {}]
    - [3, 1, {}]
  L3:
    vertices: []
    lanes: []
